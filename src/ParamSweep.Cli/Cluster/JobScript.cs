namespace ParamSweep.Cli.Cluster;

/// <summary>A batch script for a job array whose tasks each run one shard.</summary>
/// <param name="Tasks">The shards to run, in order, out of <paramref name="Shards"/>.</param>
/// <param name="Run">The words of the command, but for its shard.</param>
/// <param name="Offset">Is added to a task's index to give its shard, since Slurm limits the indices.</param>
internal sealed record JobScript(
    string Name, string Folder, int[] Tasks, int Shards, IReadOnlyList<string> Run, int Offset = 0)
{
    /// <summary>Beside the folder, since some readers refuse one that holds anything but parts.</summary>
    public string Logs => $"{Path.TrimEndingDirectorySeparator(Folder)}.logs";

    /// <summary>
    /// Paths and names go on sbatch's command line, where no shell and no directive parser sees them.
    /// </summary>
    public IEnumerable<string> Arguments =>
        [$"--job-name=paramsweep-{Name}", $"--output={Path.Combine(Logs.Replace("%", "%%"), "%A_%a.log")}"];

    public string Text => $"""
        #!/bin/sh
        #SBATCH --array={string.Join(',', Runs())}
        #SBATCH --ntasks=1
        #SBATCH --requeue
        #SBATCH --open-mode=append
        cd {Quote(Environment.CurrentDirectory)} || exit 1
        exec {string.Join(' ', Run.Select(Quote))} --shard "{Shard}/{Shards}"

        """;

    private string Shard => Offset == 0 ? "$SLURM_ARRAY_TASK_ID" : $"$((SLURM_ARRAY_TASK_ID + {Offset}))";

    public static string Quote(string word) =>
        word.Length > 0 && word.All(c => char.IsAsciiLetterOrDigit(c) || "-_./=:,".Contains(c))
            ? word
            : $"'{word.Replace("'", "'\\''")}'";

    private IEnumerable<string> Runs() => Tasks.Select((shard, i) => (task: shard - Offset, i))
        .GroupBy(pair => pair.task - pair.i)
        .Select(run => run.Count() == 1 ? $"{run.First().task}" : $"{run.First().task}-{run.Last().task}");
}
