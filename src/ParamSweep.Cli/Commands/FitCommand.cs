using System.CommandLine;
using ParamSweep.Cli.Display;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep fit</c>: finds the values that best match observed data.</summary>
internal static class FitCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        Option<string> output = SweepOptions.Output(
            "A .csv, .tsv or .parquet file, or - for standard output, for one row: the values and their misfit.");
        Option<bool> force = SweepOptions.ForceExport();
        var plot = new Option<string?>("--plot")
        {
            HelpName = "PATH",
            Arity = ArgumentArity.ZeroOrOne,
            Description = "Draw the fit over the data. Default: a .png beside --out, or <sweep name>.png.",
        };
        var quiet = new Option<bool>("--quiet", "-q") { Description = "Print only warnings and errors." };
        var command = new Command("fit", "Find the values within the sweep's ranges that best match its [data].")
        {
            given.Source, output, plot, given.Overrides, given.Device, given.Threads, force, quiet,
        };
        command.SetAction(parsed =>
        {
            ParameterSweep sweep = given.Load(parsed, terminal, ParameterSweep.LoadForFit);
            var options = new RunOptions
            {
                Device = parsed.GetRequiredValue(given.Device),
                Threads = parsed.GetValue(given.Threads) ?? Environment.ProcessorCount,
                Force = parsed.GetValue(force),
                StandardOutput = terminal.Data,
                Note = terminal.Error.WriteLine,
            };
            string? path = parsed.GetValue(output);
            Terminal.CheckExport(path, sweep, options.Force);
            string? picture = null;
            if (parsed.GetResult(plot) is not null)
            {
                picture = parsed.GetValue(plot) ?? Pictures.DefaultPath(path, sweep);
                Pictures.CheckPath(picture);
            }

            FitResult best = sweep.Fit(options, cancellation);
            TextWriter report = parsed.GetValue(quiet) ? TextWriter.Null : terminal.Beside(path, picture).Output;
            Report(best, report, terminal.Error);
            if (path is not null)
            {
                best.ToTable().Save(path, options, cancellation);
            }

            if (picture is not null)
            {
                string heading = $"{sweep.Name}: misfit {best.Misfit:g7}";
                Pictures.SaveFit(heading, sweep, best.SimulateCurve(cancellation), picture, terminal);
            }
        });
        return command;
    }

    private static string[] Cells(FittedValue value) =>
        [value.Name, $"{value.Value:g7}", value.StandardError is { } error ? $"{error:g3}" : "unknown"];

    private static void Report(FitResult best, TextWriter output, TextWriter log)
    {
        Table.Write(output,
        [
            ["Name", "Value", "Standard error"],
            .. best.Values.Select(Cells),
            ["misfit", $"{best.Misfit:g8}", ""],
        ]);
        foreach (FittedValue value in best.Values.Where(value => value.IsOnBound || !value.IsIdentified))
        {
            log.WriteLine(value.IsIdentified
                ? $"warning: {value.Name} sits on a bound, so the best fit may lie beyond it. Widen its range."
                : $"warning: {value.Name} cannot be identified from these data. Fix it, or observe more.");
        }

        int observations = best.ObservationCount;
        if (observations <= best.Values.Count)
        {
            log.WriteLine(
                $"warning: {observations} observations give no standard errors for {best.Values.Count} values.");
        }
    }
}
