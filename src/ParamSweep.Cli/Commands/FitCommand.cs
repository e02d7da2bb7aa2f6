using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Plots.Drawing;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep fit</c>: finds the values that best match observed data.</summary>
internal static class FitCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        Option<string> output =
            SweepOptions.Output("A .csv or .parquet file for one row: the values and their misfit.");
        var plot = new Option<string?>("--plot")
        {
            HelpName = "PATH",
            Arity = ArgumentArity.ZeroOrOne,
            Description = "Draw the fit over the data. Default: a .png beside --out, or <sweep name>.png.",
        };
        var quiet = new Option<bool>("--quiet", "-q") { Description = "Print only warnings and errors." };
        var command = new Command("fit", "Find the values within the sweep's ranges that best match its [data].")
        {
            given.Source, output, plot, given.Overrides, given.Device, given.Threads, quiet,
        };
        command.SetAction(parsed =>
        {
            Sweep sweep = given.Load(parsed, terminal, (source, settings) => new(Fit.Load(source, settings))).Resolved;
            string? path = parsed.GetValue(output);
            string? picture = parsed.GetResult(plot) is null ? null : parsed.GetValue(plot)
                ?? OutputPath.Picture(path, sweep.Name);
            CheckOutputs(sweep, path, picture);
            var fit = new Fit(sweep, cancellation);
            Fitted best = fit.Run(parsed.GetRequiredValue(given.Device), parsed.GetValue(given.Threads)
                ?? Environment.ProcessorCount, terminal.Error.WriteLine);
            Report(best, parsed.GetValue(quiet) ? TextWriter.Null : terminal.Beside(path, picture).Output,
                terminal.Error);
            if (path is not null)
            {
                ResultFile.Export(path, new ResultMetadata(sweep.Name, sweep.Text, "cpu", 1) { Digest = "fit" },
                    [best.Table()], cancellation, terminal.Data);
            }

            if (picture is not null)
            {
                string heading = $"{sweep.Name}: misfit {best.Misfit:g7}";
                terminal.Save(OrbitPicture.DrawFit(heading, sweep, fit.Draw(best.Inputs)), picture);
            }
        });
        return command;
    }

    private static void CheckOutputs(Sweep sweep, string? table, string? picture)
    {
        if (table is not null)
        {
            OutputPath.Spare(sweep, table);
            ResultFile.CheckExport(table);
        }

        if (picture is not null)
        {
            Sheet.Check(picture);
        }
    }

    private static void Report(Fitted best, TextWriter output, TextWriter log)
    {
        Table.Write(output,
        [
            ["Name", "Value", "Standard error"],
            .. best.Values.Select(value =>
                new[] { value.Name, $"{value.Value:g7}", double.IsNaN(value.Error) ? "unknown" : $"{value.Error:g3}" }),
            ["misfit", $"{best.Misfit:g8}", ""],
        ]);
        foreach (FittedValue value in best.Values.Where(value => value.IsOnBound || !value.IsIdentified))
        {
            log.WriteLine(value.IsIdentified
                ? $"warning: {value.Name} sits on a bound, so the best fit may lie beyond it. Widen its range."
                : $"warning: {value.Name} cannot be identified from these data. Fix it, or observe more.");
        }

        if (best.Observations <= best.Values.Count)
        {
            log.WriteLine(
                $"warning: {best.Observations} observations give no standard errors for {best.Values.Count} values.");
        }
    }
}
