using System.CommandLine;
using ParamSweep.Cli.Display;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep sensitivity</c>: finds which parameters matter to a column.</summary>
internal static class SensitivityCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        var column = new Option<string>("--column")
        {
            HelpName = "COLUMN",
            Required = true,
            Description = "A column of numbers or booleans, or a formula such as \"prey_min < 1\".",
        };
        Option<string> output = SweepOptions.Output(
            "A .csv, .tsv or .parquet file, or - for standard output, with a row for each parameter.");
        Option<bool> force = SweepOptions.ForceExport();
        var plot = new Option<string?>("--plot")
        {
            HelpName = "PATH",
            Arity = ArgumentArity.ZeroOrOne,
            Description = "Draw a bar chart. Default: a .png beside --out, or <sweep name>.png.",
        };
        var quiet = new Option<bool>("--quiet", "-q") { Description = "Print only warnings and errors." };
        var command = new Command("sensitivity", "Share out a column's variance among the parameters: Sobol indices.")
        {
            given.Source, column, output, plot, given.Overrides, given.Device, given.Threads, force, quiet,
        };
        command.SetAction(parsed =>
        {
            ParameterSweep sweep = given.Load(parsed, terminal, ParameterSweep.LoadForSensitivity);
            string? path = parsed.GetValue(output);
            Terminal.CheckExport(path, sweep, parsed.GetValue(force));
            string? picture = null;
            if (parsed.GetResult(plot) is not null)
            {
                picture = parsed.GetValue(plot) ?? Pictures.DefaultPath(path, sweep);
                Pictures.CheckPath(picture);
            }

            Terminal messages = parsed.GetValue(quiet)
                ? new Terminal(TextWriter.Null, TextWriter.Null)
                : terminal.Beside(path, picture);
            var options = new RunOptions
            {
                Device = parsed.GetRequiredValue(given.Device),
                Threads = parsed.GetValue(given.Threads) ?? Environment.ProcessorCount,
                Force = parsed.GetValue(force),
                StandardOutput = terminal.Data,
                Note = messages.Error.WriteLine,
            };
            SensitivityResult result = Study(sweep, parsed.GetRequiredValue(column), options, messages, cancellation);
            Report(result, messages.Output);
            foreach (string warning in result.Warnings)
            {
                terminal.Error.WriteLine($"warning: {warning}");
            }

            if (path is not null)
            {
                result.ToTable().Save(path, options, cancellation);
            }

            if (picture is not null)
            {
                Pictures.SaveSensitivity(sweep, result, picture, terminal);
            }
        });
        return command;
    }

    private static SensitivityResult Study(
        ParameterSweep sweep, string column, RunOptions options, Terminal terminal, CancellationToken cancellation)
    {
        using var bar = terminal.IsInteractive ? new ProgressBar(terminal.Error) : null;
        IProgress<RunProgress> progress = bar is null ? terminal.PlainProgress() : bar;
        return sweep.Sensitivity(column, options, progress, cancellation);
    }

    private static void Report(SensitivityResult result, TextWriter output)
    {
        string spread = $": mean {result.Mean:g4}, standard deviation {result.StandardDeviation:g4}";
        Table.Write(output,
        [
            ["Column", result.Column + (result.Mean is null ? "" : spread)],
            ["Rows", $"{result.Rows:N0}, of which {result.FailedRows:N0} failed and {result.NullRows:N0} are null"],
            ["Samples", $"{result.SamplesUsed:N0} of {result.Samples:N0} used"],
        ]);
        output.WriteLine();
        Table.Write(output,
        [
            ["Parameter", " First", "95% interval", " Total", "95% interval"],
            .. result.Parameters.OrderByDescending(parameter => parameter.Total?.Value).Select(Line),
        ]);
    }

    private static string[] Line(ParameterSensitivity parameter) =>
        [parameter.Name, .. Cells(parameter.First), .. Cells(parameter.Total)];

    private static string[] Cells(SobolIndex? index) =>
        index is null ? ["  null", ""] : [Share(index.Value), $"{Share(index.Low)} to {Share(index.High).Trim()}"];

    /// <summary>Adding 0 takes the sign from a value that rounds to -0.</summary>
    private static string Share(double value) => $"{Math.Round(value, 3) + 0.0,6:F3}";
}
