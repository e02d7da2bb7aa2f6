using System.CommandLine;
using ParamSweep.Cli.Cluster;
using ParamSweep.Cli.Display;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep run</c>: solves a sweep and writes its result.</summary>
internal static class RunCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        Option<string> output = SweepOptions.Output(
            "A .parquet, .csv or .tsv file, - for standard output, or else a folder of Parquet parts. "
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
        var columns = new Option<string>("--cols")
        {
            HelpName = "PATH",
            Description = "Also write the rows to a .cols file, which the Python package and the R function read.",
        };
        var command = new Command("run", "Solve every point of a sweep and write one row for each.")
        {
            given.Source, output, given.Device, given.Overrides, given.Threads, shard, force, dryRun, plot, quiet,
            columns,
        };
        command.SetAction(parsed =>
        {
            Frame.WarmUp();
            ParameterSweep sweep = given.Load(parsed, terminal);
            string path = parsed.GetValue(output) ?? $"{sweep.Name}.parquet";
            Terminal messages =
                parsed.GetValue(quiet) ? new Terminal(TextWriter.Null, TextWriter.Null) : terminal.Beside(path);

            // Pictures and .cols files are made from Parquet, so a result in any other form gets a temporary copy.
            string? columnsPath = parsed.GetValue(columns);
            bool needsCopy = (parsed.GetValue(plot) || columnsPath is not null) && !parsed.GetValue(dryRun)
                && (OutputPath.IsText(path) || OutputPath.IsStream(path));
            using ScratchFolder? scratch = needsCopy ? new ScratchFolder() : null;
            var options = new RunOptions
            {
                Device = parsed.GetRequiredValue(given.Device),
                Threads = parsed.GetValue(given.Threads) ?? Environment.ProcessorCount,
                Shard = parsed.GetValue(shard) is { } text
                    ? Launcher.ShardOf(text, Environment.GetEnvironmentVariable)
                    : (0, 1),
                Force = parsed.GetValue(force),
                Note = messages.Error.WriteLine,
                StandardOutput = terminal.Data,
                ParquetCopy = scratch?.PathOf("rows.parquet"),
            };
            if (parsed.GetValue(plot) && (options.Shard.Count > 1 || sweep.Resolved.Axes.Count == 0))
            {
                throw new InputException(
                    "--plot needs a sweep with an axis, and all its rows.",
                    "Leave out --plot. `paramsweep simulate` draws a single point.");
            }

            CheckColumnsPath(columnsPath, options);
            if (parsed.GetValue(plot))
            {
                Pictures.CheckColumns(sweep.Resolved);
            }

            if (parsed.GetValue(dryRun))
            {
                Describe(Estimate.Of(sweep.Resolved, path, options, cancellation), sweep.Resolved, terminal.Output);
                return;
            }

            RunReport? report = RunWithProgress(sweep, path, options, messages, cancellation);
            if (report is not null)
            {
                Summarise(report, path, options, messages.Output);
                Advice.OnFailures(sweep.Resolved, report.Tally, terminal.Error);
                Advice.OnDoubts(sweep.Resolved, report.Tally, messages.Error);
                SpeedAdvice.OnMethod(sweep.Resolved, report.Elapsed, messages.Error, cancellation);
            }
            else
            {
                messages.Output.WriteLine($"This result is already in {path}. Add --force to run it again.");
            }

            if (columnsPath is not null)
            {
                var rows = ResultReader.Open(options.ParquetCopy ?? path);
                ResultFile.Export(columnsPath, rows.Metadata, rows.ReadInOrder(rows.Columns), cancellation);
            }

            if (parsed.GetValue(plot))
            {
                string picture = OutputPath.Picture(path, sweep.Name);
                Pictures.SaveResult(
                    options.ParquetCopy ?? path, _ => sweep.Resolved.Plot, picture, messages, cancellation);
            }
        });
        return command;
    }

    private static void CheckColumnsPath(string? path, RunOptions options)
    {
        if (path is null)
        {
            return;
        }

        if (!OutputPath.IsColumns(path) || options.Shard.Count > 1)
        {
            throw new InputException(
                "--cols needs a path that ends in .cols, and all the sweep's rows.",
                "Give such a path. After shards, use `paramsweep merge FOLDER --out rows.cols`.");
        }

        OutputPath.CheckFolderOf(path);
    }

    private static RunReport? RunWithProgress(
        ParameterSweep sweep, string path, RunOptions options, Terminal terminal, CancellationToken cancellation)
    {
        using var bar = terminal.IsInteractive ? new ProgressBar(terminal.Error) : null;
        IProgress<RunProgress> progress = bar is null ? terminal.PlainProgress() : bar;
        return sweep.Run(path, options, progress, cancellation);
    }

    private static void Summarise(RunReport report, string path, RunOptions options, TextWriter output)
    {
        double seconds = report.Elapsed.TotalSeconds;
        long solved = report.RowsSolved;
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
