using System.Globalization;
using Shard = (long Index, long Count);

namespace ParamSweep.Cli.Cluster;

/// <summary>Reads <c>--shard</c>, and for auto asks whatever launched this process.</summary>
internal static class Launcher
{
    private const string Remedy = "Write --shard I/N with I from 0 to N - 1, or auto.";

    /// <param name="text">I/N, or auto.</param>
    /// <param name="environment">Gives a variable's value, or null.</param>
    public static Shard ShardOf(string text, Func<string, string?> environment)
    {
        if (text == "auto")
        {
            return FromLauncher(environment);
        }

        if (text.Split('/') is [var index, var count] && Pair(Number(index), Number(count)) is { } shard)
        {
            return shard;
        }

        throw new InputException($"'{text}' is not a shard.", Remedy);
    }

    private static long? Number(string? text) =>
        int.TryParse(text?.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    /// <summary>Each job of an array takes a share of the rows, and its processes divide that share.</summary>
    private static Shard FromLauncher(Func<string, string?> environment)
    {
        Shard? rank = RankInJob(environment);
        Shard? job = JobInArray(name => Number(environment(name)));
        if (job is { } outer && rank is { } inner)
        {
            return new Shard(outer.Index * inner.Count + inner.Index, outer.Count * inner.Count);
        }

        return job ?? rank ?? throw new InputException(
            "--shard auto found no Slurm array or task, Open MPI rank or Kubernetes index.", Remedy);
    }

    private static Shard? RankInJob(Func<string, string?> environment)
    {
        long? Read(string name) => Number(environment(name));

        Shard? rank = Pair(Read("OMPI_COMM_WORLD_RANK"), Read("OMPI_COMM_WORLD_SIZE"))
            ?? Pair(Read("SLURM_PROCID"), Read("SLURM_STEP_NUM_TASKS") ?? Read("SLURM_NTASKS"));

        // A batch script is one process, however many tasks its job has. Only those of srun have a step.
        bool isScript = environment("SLURM_JOB_ID") is not null && environment("SLURM_STEP_ID") is null
            && environment("SLURM_STEPID") is null && environment("OMPI_COMM_WORLD_RANK") is null;
        return isScript && rank is { Index: 0 } ? new Shard(0, 1) : rank;
    }

    private static Shard? JobInArray(Func<string, long?> read)
    {
        if (read("SLURM_ARRAY_TASK_ID") is { } task)
        {
            return InSlurmArray(task, read);
        }

        if (read("JOB_COMPLETION_INDEX") is not { } index)
        {
            return null;
        }

        long count = read("JOB_COMPLETIONS") ?? read("JOB_COMPLETION_COUNT") ?? throw new InputException(
            "Kubernetes gives a Job's index, but not how many there are.",
            "Set the variable JOB_COMPLETIONS to the Job's completions.");
        return new Shard(index, count);
    }

    private static Shard? Pair(long? index, long? count) => index is { } i && count is { } n ? new Shard(i, n) : null;

    private static Shard InSlurmArray(long task, Func<string, long?> read)
    {
        long least = read("SLURM_ARRAY_TASK_MIN") ?? 0;
        long step = Math.Max(1, read("SLURM_ARRAY_TASK_STEP") ?? 1);
        long? spanned = (read("SLURM_ARRAY_TASK_MAX") - least) / step + 1;
        long? count = read("SLURM_ARRAY_TASK_COUNT") ?? spanned;
        bool hasGaps = spanned is not null && count != spanned;
        if (count is null || hasGaps || task < least)
        {
            throw new InputException(
                "This Slurm array's indices are not evenly spaced, so they do not share out the rows.",
                "Use an array such as 0-99, or write --shard $SLURM_ARRAY_TASK_ID/N.");
        }

        return new Shard((task - least) / step, count.Value);
    }
}
