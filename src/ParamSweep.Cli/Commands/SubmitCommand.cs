using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Cli.Cluster;
using ParamSweep.Results;
using ParamSweep.Results.Storage;
using ParamSweep.Runs;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep submit</c>: runs a sweep's missing shards as a Slurm job array.</summary>
internal static class SubmitCommand
{
    /// <summary>The largest array that Slurm can be set up to take.</summary>
    private const int MostTasks = 4_000_000;

    private static readonly string[] PassedOn =
        ["--partition", "--time", "--gpus", "--cpus-per-task", "--mem", "--account"];

    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var given = new SweepOptions();
        Option<int?> tasks = SweepOptions.Count("--tasks", "How many shards to divide the rows into.", MostTasks);
        tasks.Required = true;
        Option<string> output = SweepOptions.Output("A folder that every node can write to.", required: true);
        Option<string>[] passed =
        [
            .. PassedOn
                .Select(name => new Option<string>(name) { HelpName = "VALUE", Description = "Passed on to sbatch." }),
        ];
        var others = new Argument<string[]>("SBATCH") { Description = "After --, any other options for sbatch." };
        var wait = new Option<bool>("--wait") { Description = "Return only when every task has ended." };
        var dryRun = new Option<bool>("--dry-run") { Description = "Print the script, and submit nothing." };
        var command = new Command("submit", "Run a sweep as a Slurm job array. Again, it does only what is missing.")
        {
            given.Source, others, tasks, output, given.Overrides, given.Device, given.Threads, wait, dryRun,
        };
        Array.ForEach(passed, command.Add);
        command.SetAction(parsed =>
        {
            Sweep sweep = given.Load(parsed, terminal).Resolved;
            (string folder, int shards) =
                (Path.GetFullPath(parsed.GetRequiredValue(output)), parsed.GetValue(tasks)!.Value);
            SweepRun.Check(sweep, folder, new RunOptions { Shard = (0, OutputPath.IsFolder(folder) ? shards : 2) });

            // Whatever tracing refuses, such as two columns of one name, would otherwise fail in every task.
            _ = new ResultColumns(sweep, Kernels.Kernel.Trace(sweep, lockstep: true).Trajectory.Measurements);
            int[] missing = MissingShards(sweep, folder, shards);
            if (missing.Length == 0)
            {
                terminal.Output.WriteLine($"This result is already in {folder}.");
                return 0;
            }

            var script = new JobScript(sweep.Name, folder, missing, shards,
            [
                .. ThisProgram(), "run", parsed.GetRequiredValue(given.Source), "--out", folder,
                "--device", parsed.GetRequiredValue(given.Device),
                .. (parsed.GetValue(given.Overrides) ?? []).SelectMany(setting => new[] { "--set", setting }),
                .. parsed.GetValue(given.Threads) is { } threads ? ["--threads", $"{threads}"] : Array.Empty<string>(),
            ]);
            string[] arguments =
            [
                .. script.Arguments,
                .. passed.Where(option => parsed.GetValue(option) is not null)
                    .Select(option => $"{option.Name}={parsed.GetValue(option)}"),
                .. parsed.GetValue(wait) ? ["--wait"] : Array.Empty<string>(),
                .. parsed.GetValue(others) ?? [],
            ];
            if (parsed.GetValue(dryRun))
            {
                terminal.Output.Write(script.Text);
                string words = string.Join(' ', arguments.Select(JobScript.Quote)).ReplaceLineEndings(" ");
                terminal.Output.WriteLine($"# Submitted with: sbatch {words}");
                return 0;
            }

            Directory.CreateDirectory(script.Logs);
            bool accepted = Sbatch.Submit(script.Text, arguments, terminal, cancellation);
            return parsed.GetValue(wait) ? Report(sweep, script, terminal) : accepted ? 0 : CommandLine.RunTimeFault;
        });
        return command;
    }

    private static string[] ThisProgram() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(SubmitCommand).Assembly.Location]
        : [Environment.ProcessPath!];

    private static int[] MissingShards(Sweep sweep, string folder, int shards)
    {
        IReadOnlyList<RowRange> gaps = PartFolder.Survey(folder, sweep.Text, sweep.Sampling.RowCount);
        return [.. Enumerable.Range(0, shards).Where(i =>
            Shard.Of(sweep, new RunOptions { Shard = (i, shards) }) is { Count: > 0 } rows && gaps.Any(rows.Overlaps))];
    }

    private static int Report(Sweep sweep, JobScript script, Terminal terminal)
    {
        int[] missing = MissingShards(sweep, script.Folder, script.Shards);
        if (missing.Length == 0)
        {
            terminal.Output.WriteLine($"The whole result is in {script.Folder}.");
            return 0;
        }

        Table.Write(terminal.Error, [.. Figures.Listed("error: unfinished", [.. missing.Select(i => $"task {i}")])]);
        terminal.Error.WriteLine($"  See the logs in {script.Logs}. Submitting again does only what is missing.");
        return CommandLine.RunTimeFault;
    }
}
