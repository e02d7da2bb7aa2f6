using System.CommandLine;
using System.Globalization;
using ParamSweep.Cli.Display;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep simulate</c>: writes or draws one trajectory.</summary>
internal static class SimulateCommand
{
    private const int MostRows = 100;

    /// <summary>A row with more axes than this is named in a legend by its number alone.</summary>
    private const int MostAxesInLegend = 3;

    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        given.Source.Description = "A sweep file, a built-in model's name, or a result.";
        var row = new Option<string>("--row")
        {
            HelpName = "N",
            Description = "Which row, or several, as in 3,8,21. Default: a sweep's middle point, or a result's row "
                + "nearest to the values in --set.",
        };
        Option<string> output = SweepOptions.Output(
            "A .csv, .tsv, .parquet, .png, .svg or .pdf file, or - for standard output. Default: print CSV.");
        Option<bool> force = SweepOptions.ForceExport();
        var times = new Option<string>("--times")
        {
            HelpName = "TIMES",
            Description = "A list (1,2,5) or from:to:count. Default: 1001 from the start to the end.",
        };
        var methods = new Option<string>("--method", "--methods")
        {
            HelpName = "NAMES",
            Description = "Methods to set side by side, as in euler,rk4.",
        };
        var command = new Command("simulate", "Follow one point or a few through time, as a table or a figure.")
        {
            given.Source, row, given.Overrides, output, times, methods, force,
        };
        command.SetAction(parsed =>
        {
            string source = parsed.GetRequiredValue(given.Source);
            string[] settings = parsed.GetValue(given.Overrides) ?? [];
            SweepPoint[] points = [.. Rows(parsed.GetValue(row)).Select(n => SweepPoint.Load(source, n, settings))];
            SweepPoint point = points[0];
            if (parsed.GetValue(row) is null)
            {
                SayWhichRow(point, terminal.Error);
            }

            SweepPoint[] variants = [.. points.SelectMany(each => WithEachMethod(each, parsed.GetValue(methods)))];
            double[]? wanted = parsed.GetValue(times) is { Length: > 0 } text ? point.ParseTimes(text) : null;
            string? path = parsed.GetValue(output);
            if (path is not null && Pictures.IsPicture(path))
            {
                Draw(variants, path, terminal, cancellation);
            }
            else
            {
                Terminal.CheckExport(path, point.Sweep, parsed.GetValue(force));
                TimeSeries[] trajectories = Simulate(variants, wanted, cancellation);
                WarnOfEarlyEnds(trajectories, terminal.Error);
                ResultTable table =
                    points.Length > 1 ? TimeSeries.ToTableByRow(trajectories) : TimeSeries.ToTable(trajectories);
                terminal.Export(table, path, parsed.GetValue(force), cancellation);
            }
        });
        return command;
    }

    /// <summary>Tells the user which row was chosen for them, if there was a choice.</summary>
    public static void SayWhichRow(SweepPoint point, TextWriter log)
    {
        if (point.Sweep.RowCount > 1)
        {
            string advice = point.IsStored ? ", the nearest." : ". Choose with --row or --set.";
            string values = point.Values.Count > 0 ? $" ({AxisValues(point)})" : "";
            log.WriteLine($"note: taking row {point.Row}{values}{advice}");
        }
    }

    /// <summary>The rows that <c>--row</c> lists. Null stands for the one that is chosen without it.</summary>
    private static long?[] Rows(string? text)
    {
        long?[] rows = text is null ? [null] : [.. text.Split(',').Select(RowNumber).Distinct()];
        return rows.Length <= MostRows
            ? rows
            : throw new InputException($"--row takes at most {MostRows} rows.", "Simulate them in several goes.");
    }

    private static long? RowNumber(string word) => long.TryParse(word, CultureInfo.InvariantCulture, out long number)
        ? number
        : throw new InputException(
            $"--row takes a whole number below 2^63, not '{word}'.",
            "Write --row 12, or list whole numbers, as in --row 3,8,21.");

    private static SweepPoint[] WithEachMethod(SweepPoint point, string? methods) => methods is null
        ? [point]
        : [.. methods.Split(',', StringSplitOptions.TrimEntries).Distinct().Select(point.WithMethod)];

    private static TimeSeries[] Simulate(SweepPoint[] variants, double[]? times, CancellationToken cancellation) =>
        [.. variants.Select(point => point.Simulate(times, cancellation))];

    private static void Draw(SweepPoint[] variants, string path, Terminal terminal, CancellationToken cancellation)
    {
        Pictures.CheckPath(path);
        if (variants is [{ HasFan: true } point])
        {
            Pictures.SaveFan(Heading(point), point, path, terminal, cancellation);
        }
        else
        {
            DrawCurves(variants, path, terminal, cancellation);
        }

        terminal.Beside(path).Output.WriteLine(Path.GetFullPath(path));
    }

    private static string Heading(SweepPoint point) =>
        point.Values.Count > 0 ? $"{point.Sweep.Name}: {AxisValues(point)}" : point.Sweep.Name;

    private static void DrawCurves(
        SweepPoint[] variants, string path, Terminal terminal, CancellationToken cancellation)
    {
        TimeSeries[] curves = [.. variants.Select(variant => variant.SimulateCurve(cancellation))];
        WarnOfEarlyEnds(curves, terminal.Error);
        SweepPoint point = variants[0];
        if (variants.Any(variant => variant.Row != point.Row))
        {
            bool methodsDiffer = curves.Any(curve => curve.Method != curves[0].Method);
            IEnumerable<string> names =
                variants.Zip(curves, (variant, curve) => Name(variant) + (methodsDiffer ? $", {curve.Method}" : ""));
            Pictures.SaveRows(names, curves, path, terminal);
        }
        else
        {
            Pictures.SaveTrajectories(Heading(point), curves, path, terminal);
        }
    }

    private static void WarnOfEarlyEnds(TimeSeries[] trajectories, TextWriter log)
    {
        foreach (TimeSeries series in trajectories.Where(series => series.Outcome != "finished"))
        {
            log.WriteLine($"warning: with {series.Method}, row {series.Row} ends early: {series.Outcome}.");
        }
    }

    private static string Name(SweepPoint point) => point.Values.Count is > 0 and <= MostAxesInLegend
        ? $"row {point.Row}: {AxisValues(point)}"
        : $"row {point.Row}";

    private static string AxisValues(SweepPoint point) =>
        string.Join(", ", point.Values.Select(axis => $"{axis.Key} = {axis.Value:g6}"));
}
