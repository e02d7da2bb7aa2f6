using System.Globalization;
using Shard = (long Index, long Count);

namespace ParamSweep.Cli.Cluster;

/// <summary>Reads <c>--shard</c>, and for auto asks whatever launched this process.</summary>
internal static class Launcher
{
    private const string Remedy = "Write --shard I/N with I from 0 to N - 1, or auto.";

    /// <param name="text">I/N, or auto.</param>
    /// <param name="environment">Gives a variable's value, or null.</param>
    public static Shard ShardOf(string text, Func<string, string?> environment) =>
        text == "auto" ? FromLauncher(environment)
            : text.Split('/') is [var index, var count] && Number(index) is { } i && Number(count) is { } n
                ? new Shard(i, n)
                : throw new InputException($"'{text}' is not a shard.", Remedy);

    private static long? Number(string? text) =>
        int.TryParse(text?.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private static Shard FromLauncher(Func<string, string?> environment)
    {
        long? Read(string name) => Number(environment(name));

        // A batch script is one process, however many tasks its job has. Only those of srun have a step.
        Shard? rank = Pair(Read("OMPI_COMM_WORLD_RANK"), Read("OMPI_COMM_WORLD_SIZE"))
            ?? Pair(Read("SLURM_PROCID"), Read("SLURM_STEP_NUM_TASKS") ?? Read("SLURM_NTASKS"));
        bool isScript = environment("SLURM_JOB_ID") is not null && environment("SLURM_STEP_ID") is null
            && environment("SLURM_STEPID") is null && environment("OMPI_COMM_WORLD_RANK") is null;
        rank = isScript && rank is { Index: 0 } ? new Shard(0, 1) : rank;
        Shard? job = Read("SLURM_ARRAY_TASK_ID") is { } task ? InArray(task, Read)
            : Read("JOB_COMPLETION_INDEX") is { } index
                ? new Shard(index, Read("JOB_COMPLETIONS") ?? Read("JOB_COMPLETION_COUNT") ?? throw new InputException(
                    "Kubernetes gives a Job's index, but not how many there are.",
                    "Set the variable JOB_COMPLETIONS to the Job's completions."))
                : null;
        return (job, rank) switch
        {
            ({ } outer, { } inner) => new Shard(outer.Index * inner.Count + inner.Index, outer.Count * inner.Count),
            _ => job ?? rank ?? throw new InputException(
                "--shard auto found no Slurm array or task, Open MPI rank or Kubernetes index.", Remedy),
        };
    }

    private static Shard? Pair(long? index, long? count) => index is { } i && count is { } n ? new Shard(i, n) : null;

    private static Shard InArray(long task, Func<string, long?> read)
    {
        (long least, long step) = (read("SLURM_ARRAY_TASK_MIN") ?? 0, Math.Max(1, read("SLURM_ARRAY_TASK_STEP") ?? 1));
        long? spanned = (read("SLURM_ARRAY_TASK_MAX") - least) / step + 1;
        return (read("SLURM_ARRAY_TASK_COUNT") ?? spanned) is { } count && count == (spanned ?? count) && task >= least
            ? new Shard((task - least) / step, count)
            : throw new InputException(
                "This Slurm array's indices are not evenly spaced, so they do not share out the rows.",
                "Use an array such as 0-99, or write --shard $SLURM_ARRAY_TASK_ID/N.");
    }
}
