using System.CommandLine;
using ParamSweep.Cli.Cluster;
using ParamSweep.Cli.Display;
using ParamSweep.Devices;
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

    private static readonly (string Name, string Value, string Meaning)[] PassedOn =
    [
        ("--partition", "NAME", "the queue"),
        ("--time", "TIME", "a task's time limit, such as 2:00:00"),
        ("--gpus", "N", "GPUs for each task"),
        ("--cpus-per-task", "N", "cores for each task"),
        ("--mem", "SIZE", "memory for each task, such as 2G"),
        ("--account", "NAME", "the account to charge"),
    ];

    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        // The tasks have allocations of their own, even if they are submitted from within a job.
        var given = new SweepOptions(new Allocation(_ => null));
        Option<int?> tasks = SweepOptions.Count("--tasks", "How many shards to divide the rows into.", MostTasks);
        tasks.Required = true;
        Option<string> output = SweepOptions.Output("A folder that every node can write to.", required: true);
        Option<string>[] passed =
        [
            .. PassedOn.Select(each =>
                new Option<string>(each.Name) { HelpName = each.Value, Description = $"For sbatch: {each.Meaning}." }),
        ];
        var others = new Argument<string[]>("SBATCH") { Description = "After --, any other options for sbatch." };
        var wait = new Option<bool>("--wait") { Description = "Return only when every task has ended." };
        var dryRun = new Option<bool>("--dry-run") { Description = "Print the script, and submit nothing." };
        var command = new Command("submit", "Run a sweep as a Slurm job array. Repeat it to do what is missing.")
        {
            given.Source, others, tasks, output, given.Overrides, given.Device, given.Threads, wait, dryRun,
        };
        Array.ForEach(passed, command.Add);
        command.SetAction(parsed =>
        {
            DeviceChoice.CheckNames(parsed.GetRequiredValue(given.Device));
            Sweep sweep = given.Load(parsed, terminal).Resolved;
            string named = parsed.GetRequiredValue(output);
            string folder = Path.GetFullPath(named);
            int shards = parsed.GetValue(tasks)!.Value;

            // Even a single task needs a folder, so a file is checked as if two shards were to share it.
            SweepRun.Check(sweep, named, new RunOptions { Shard = (0, OutputPath.IsFolder(named) ? shards : 2) });

            // Whatever tracing refuses, such as two columns of one name, would otherwise fail in every task.
            _ = MethodPlan.ColumnsOf(sweep);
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
            int size = parsed.GetValue(dryRun) ? ArrayLimit.Default : ArrayLimit.Ask(cancellation);
            JobScript[] arrays = [.. ArrayLimit.Divide(missing, size)
                .Select(array => script with { Tasks = array.Shards, Offset = array.Offset })];
            if (parsed.GetValue(dryRun))
            {
                Print(arrays, arguments, terminal.Output);
                return 0;
            }

            Directory.CreateDirectory(script.Logs);
            int refused = Sbatch.Submit(arrays, arguments, parsed.GetValue(wait), terminal, cancellation);
            if (refused > 0)
            {
                return ReportRefusal(arrays.Length - refused, arrays.Length, terminal.Error);
            }

            return parsed.GetValue(wait) ? Report(sweep, script, terminal) : 0;
        });
        return command;
    }

    private static string[] ThisProgram() => Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
        ? [Environment.ProcessPath!, typeof(SubmitCommand).Assembly.Location]
        : [Environment.ProcessPath!];

    private static int[] MissingShards(Sweep sweep, string folder, int shards)
    {
        IReadOnlyList<RowRange> gaps = PartFolder.Survey(folder, sweep.Text, sweep.Sampling.RowCount);
        return [.. Enumerable.Range(0, shards).Where(IsMissing)];

        bool IsMissing(int shard)
        {
            RowRange rows = Shard.Of(sweep, new RunOptions { Shard = (shard, shards) });
            return rows.Count > 0 && gaps.Any(rows.Overlaps);
        }
    }

    private static void Print(JobScript[] arrays, string[] arguments, TextWriter output)
    {
        string words = string.Join(' ', arguments.Select(JobScript.Quote)).ReplaceLineEndings(" ");
        foreach (JobScript array in arrays)
        {
            output.Write(array.Text);
            output.WriteLine($"# Submitted with: sbatch {words}");
        }
    }

    private static int ReportRefusal(int accepted, int arrays, TextWriter error)
    {
        if (accepted == 0)
        {
            error.WriteLine("error: sbatch refused the job, so nothing was submitted.");
            error.WriteLine("  Mend what it says above, and submit again. --dry-run prints what it was given.");
        }
        else
        {
            error.WriteLine($"error: sbatch took {accepted} of {arrays} job arrays, and refused more.");
            error.WriteLine("  When those have ended, submit again: it does only what is missing.");
        }

        return CommandLine.RunTimeFault;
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
