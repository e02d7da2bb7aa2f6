using System.CommandLine;
using ParamSweep.Cli.Cluster;
using ParamSweep.Cli.Display;
using ParamSweep.Plots;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep run</c>: solves a sweep and writes its result.</summary>
internal static class RunCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        Option<string> output = SweepOptions.Output("A .parquet file, a .csv file, or else a folder of Parquet parts. "
            + "Default: <sweep name>.parquet in the current folder.");
        var shard = new Option<string>("--shard")
        {
            HelpName = "I/N",
            Description = "Run share I of N, from 0, into a folder. auto asks Slurm, Open MPI or Kubernetes.",
        };
        var force = new Option<bool>("--force") { Description = "Start afresh, and replace the output if it exists." };
        var dryRun = new Option<bool>("--dry-run") { Description = "Write nothing; estimate the time and size." };
        var plot = new Option<bool>("--plot") { Description = "Also draw the default picture, as a .png beside it." };
        var quiet = new Option<bool>("--quiet", "-q") { Description = "Print only warnings and errors." };
        var command = new Command("run", "Solve every point of a sweep and write one row for each.")
        {
            given.Source, output, given.Device, given.Overrides, given.Threads, shard, force, dryRun, plot, quiet,
        };
        command.SetAction(parsed =>
        {
            Frame.WarmUp();
            Sweep sweep = given.Load(parsed, terminal).Resolved;
            string path = parsed.GetValue(output) ?? $"{sweep.Name}.parquet";
            Terminal chatter =
                parsed.GetValue(quiet) ? new Terminal(TextWriter.Null, TextWriter.Null) : terminal.Beside(path);
            var options = new RunOptions
            {
                Device = parsed.GetRequiredValue(given.Device),
                Threads = parsed.GetValue(given.Threads) ?? Environment.ProcessorCount,
                Shard = parsed.GetValue(shard) is { } text
                    ? Launcher.ShardOf(text, Environment.GetEnvironmentVariable)
                    : (0, 1),
                Force = parsed.GetValue(force),
                Note = chatter.Error.WriteLine,
            };
            if (parsed.GetValue(plot) && (options.Shard.Count > 1 || sweep.Axes.Count == 0))
            {
                throw new InputException(
                    "--plot needs a sweep with an axis, and all its rows.",
                    "Leave out --plot. `paramsweep simulate` draws a single point.");
            }

            if (parsed.GetValue(dryRun))
            {
                Describe(Estimate.Of(sweep, path, options, cancellation), sweep, terminal.Output);
                return;
            }

            // A picture is drawn from Parquet, so a result in any other form has a twin until it is drawn.
            bool needsTwin = parsed.GetValue(plot) && (OutputPath.IsText(path) || OutputPath.IsStream(path));
            using ScratchFolder? scratch = needsTwin ? new ScratchFolder() : null;
            string? twin = scratch?.PathOf("rows.parquet");
            RunReport? report = WithProgress(chatter, progress =>
                new SweepRun(sweep, path, options, progress, cancellation)
                {
                    StandardOutput = terminal.Data,
                    Twin = twin,
                }.Execute());
            if (report is not null)
            {
                Summarise(report, path, options, chatter.Output);
                Advice.OnFailures(sweep, report.Tally, terminal.Error);
                Advice.OnDoubts(sweep, report.Tally, chatter.Error);
            }
            else
            {
                chatter.Output.WriteLine($"This result is already in {path}. Add --force to run it again.");
            }

            if (parsed.GetValue(plot))
            {
                string picture = OutputPath.Picture(path, sweep.Name);
                PlotCommand.Draw(twin ?? path, new PlotRequest(), picture, chatter, cancellation);
            }
        });
        return command;
    }

    private static RunReport? WithProgress(Terminal terminal, Func<IProgress<RunProgress>, RunReport?> run)
    {
        using var bar = terminal.IsInteractive ? new ProgressBar(terminal.Error) : null;
        IProgress<RunProgress> progress = bar is null ? new ProgressLines(terminal.Error) : bar;
        return run(progress);
    }

    private static void Summarise(RunReport report, string path, RunOptions options, TextWriter output)
    {
        (double seconds, long solved) = (report.Elapsed.TotalSeconds, report.RowsSolved);
        Table.Write(output,
        [
            ["Device", report.Device],
            .. Figures.Listed(
                "Shard", options.Shard.Count > 1 ? [$"{options.Shard.Index} of {options.Shard.Count}"] : []),
            ["Rows", $"{solved:N0} in {Figures.Duration(seconds)}"
                + (report.RowsKept > 0 ? $", after {report.RowsKept:N0} from earlier runs" : "")],
            ["Speed", Figures.Rate(solved / seconds)],
            .. Figures.Outcomes(report.Tally),
            ["Result", OutputPath.IsStandardOutput(path) ? "standard output" : Path.GetFullPath(path)],
        ]);
    }

    private static void Describe(Estimate estimate, Sweep sweep, TextWriter output) => Table.Write(output,
    [
        ["Rows", $"{estimate.Rows:N0}{(sweep.Lattice is null ? "" : ", before refining")}"],
        ["Columns", $"{estimate.Columns.Count + 1}: row, {string.Join(", ", estimate.Columns.Select(c => c.Name))}"],
        ["Device", estimate.Device],
        ["Time", $"about {Figures.Duration(estimate.Seconds)}, estimated from {Figures.Rows(estimate.Sampled)}"],
        ["Size", $"about {Figures.Size(estimate.Bytes)}"],
    ]);
}
