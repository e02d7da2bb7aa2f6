using System.CommandLine;
using System.CommandLine.Parsing;
using ParamSweep.Cli.Display;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep run</c>: solves a sweep and writes its result.</summary>
internal static class RunCommand
{
    /// <summary>More than any machine has cores, and few enough that a slip of the finger exhausts nothing.</summary>
    private const int MostThreads = 4096;

    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var source = SweepOptions.Source();
        var output = new Option<string>("--out", "-o")
        {
            HelpName = "PATH",
            Description = "A .parquet file, a .csv file, or else a folder of Parquet parts. "
                + "Default: <sweep name>.parquet in the current folder.",
            CustomParser = ParsePath,
        };
        var device = new Option<string>("--device")
        {
            HelpName = "NAME",
            Description = "auto, cuda[:N], opencl[:N], cpu or ilgpu-cpu. Only auto falls back to another device.",
            DefaultValueFactory = _ => "auto",
        };
        var overrides = SweepOptions.Overrides();
        var threads = new Option<int?>("--threads")
        {
            HelpName = "N",
            Description = "How many threads solve and write. Default: one for each core.",
            CustomParser = ParseThreads,
        };
        var force = new Option<bool>("--force") { Description = "Run, and replace the output, even if it exists." };
        var quiet = new Option<bool>("--quiet", "-q") { Description = "Print only warnings and errors." };

        var command = new Command("run", "Solve every point of a sweep and write one row for each.")
        {
            source, output, device, overrides, threads, force, quiet,
        };
        command.SetAction(parsed =>
        {
            var sweep = SweepReader.Load(parsed.GetRequiredValue(source), parsed.GetValue(overrides) ?? []);
            foreach (string warning in sweep.Warnings)
            {
                terminal.Error.WriteLine($"warning: {warning}");
            }

            var chatter = parsed.GetValue(quiet) ? new Terminal(TextWriter.Null, TextWriter.Null) : terminal;
            var options = new RunOptions(parsed.GetValue(output) ?? $"{sweep.Name}.parquet")
            {
                Device = parsed.GetRequiredValue(device),
                Threads = parsed.GetValue(threads) ?? Environment.ProcessorCount,
                Force = parsed.GetValue(force),
                Note = chatter.Error.WriteLine,
            };
            if (Execute(sweep, options, chatter, cancellation) is not { } report)
            {
                chatter.Output.WriteLine($"This result is already in {options.Output}. Add --force to run it again.");
                return;
            }

            Summarise(report, options.Output, chatter.Output);
            Advice.OnFailures(sweep, report.Tally, terminal.Error);
            Advice.OnDoubts(sweep, report.Tally, chatter.Error);
        });
        return command;
    }

    private static string ParsePath(ArgumentResult argument)
    {
        // Without this, "--out --force" would make a folder of that name.
        string text = argument.Tokens[0].Value;
        if (string.IsNullOrWhiteSpace(text) || text.StartsWith('-'))
        {
            argument.AddError($"--out takes a path, not '{text}'.");
        }

        return text;
    }

    private static int? ParseThreads(ArgumentResult argument)
    {
        string text = argument.Tokens[0].Value;
        if (!int.TryParse(text, out int threads) || threads is < 1 or > MostThreads)
        {
            argument.AddError($"--threads takes a whole number from 1 to {MostThreads}, not '{text}'.");
        }

        return threads;
    }

    private static RunReport? Execute(
        Sweep sweep, RunOptions options, Terminal terminal, CancellationToken cancellation)
    {
        using var bar = terminal.IsInteractive ? new ProgressBar(terminal.Error) : null;
        IProgress<RunProgress> progress = bar is null ? new ProgressLines(terminal.Error) : bar;
        return SweepRun.Execute(sweep, options, progress, cancellation);
    }

    private static void Summarise(RunReport report, string path, TextWriter output)
    {
        double seconds = report.Elapsed.TotalSeconds;
        Table.Write(output,
        [
            ["Device", report.Device],
            ["Rows", $"{report.Tally.Rows:N0} in {Figures.Duration(seconds)}"],
            ["Speed", Figures.Rate(report.Tally.Rows / seconds)],
            .. Figures.Outcomes(report.Tally),
            ["Result", Path.GetFullPath(path)],
        ]);
    }
}
