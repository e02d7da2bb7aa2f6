using System.CommandLine;
using ParamSweep.Cli.Display;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep simulate</c>: writes or draws one trajectory.</summary>
internal static class SimulateCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        given.Source.Description = "A sweep file, a built-in model's name, or a result.";
        var row = new Option<long?>("--row") { HelpName = "N", Description = "Which row. Default: the middle point." };
        Option<string> output = SweepOptions.Output(
            "A .csv, .tsv, .parquet, .png or .svg file, or - for standard output. Default: print CSV.");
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
        var command = new Command("simulate", "Follow one point through time, as a table or a figure.")
        {
            given.Source, row, given.Overrides, output, times, methods, force,
        };
        command.SetAction(parsed =>
        {
            var point = SweepPoint.Load(
                parsed.GetRequiredValue(given.Source), parsed.GetValue(row), parsed.GetValue(given.Overrides) ?? []);
            if (parsed.GetValue(row) is null && !point.IsStored && point.Sweep.RowCount > 1)
            {
                terminal.Error.WriteLine(
                    $"note: taking row {point.Row} ({AxisValues(point)}). Choose with --row or --set.");
            }

            SweepPoint[] variants = WithEachMethod(point, parsed.GetValue(methods));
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
                terminal.Export(TimeSeries.ToTable(trajectories), path, parsed.GetValue(force), cancellation);
            }
        });
        return command;
    }

    private static SweepPoint[] WithEachMethod(SweepPoint point, string? methods) => methods is null
        ? [point]
        : [.. methods.Split(',', StringSplitOptions.TrimEntries).Distinct().Select(point.WithMethod)];

    private static TimeSeries[] Simulate(SweepPoint[] variants, double[]? times, CancellationToken cancellation) =>
        [.. variants.Select(point => point.Simulate(times, cancellation))];

    private static void Draw(SweepPoint[] variants, string path, Terminal terminal, CancellationToken cancellation)
    {
        Pictures.CheckPath(path);
        TimeSeries[] curves = [.. variants.Select(variant => variant.SimulateCurve(cancellation))];
        WarnOfEarlyEnds(curves, terminal.Error);
        SweepPoint point = variants[0];
        string heading = point.Values.Count > 0 ? $"{point.Sweep.Name}: {AxisValues(point)}" : point.Sweep.Name;
        Pictures.SaveTrajectories(heading, curves, path, terminal);
        terminal.Beside(path).Output.WriteLine(Path.GetFullPath(path));
    }

    private static void WarnOfEarlyEnds(TimeSeries[] trajectories, TextWriter log)
    {
        foreach (TimeSeries series in trajectories.Where(series => series.Outcome != "finished"))
        {
            log.WriteLine($"warning: with {series.Method}, this row ends early: {series.Outcome}.");
        }
    }

    private static string AxisValues(SweepPoint point) =>
        string.Join(", ", point.Values.Select(axis => $"{axis.Key} = {axis.Value:g6}"));
}
