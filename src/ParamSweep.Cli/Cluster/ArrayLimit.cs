using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace ParamSweep.Cli.Cluster;

/// <summary>Finds how large a job array the cluster takes, and divides shards among arrays of that size.</summary>
internal static partial class ArrayLimit
{
    /// <summary>Slurm's own MaxArraySize. An array's indices must be below it.</summary>
    public const int Default = 1001;

    /// <summary>Each array takes a call of sbatch, and with --wait they all run at once.</summary>
    private const int MostArrays = 100;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <summary>The cluster's limit, or the default if scontrol does not tell.</summary>
    public static int Ask(CancellationToken token)
    {
        try
        {
            using Process process = Process.Start(new ProcessStartInfo("scontrol", ["show", "config"])
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
            process.BeginErrorReadLine();
            using var patience = CancellationTokenSource.CreateLinkedTokenSource(token);
            patience.CancelAfter(Patience);
            using CancellationTokenRegistration stop = patience.Token.Register(() => process.Kill(true));
            string configuration = process.StandardOutput.ReadToEnd();
            token.ThrowIfCancellationRequested();
            return Setting().Matches(configuration).Select(match => match.Groups[1].Value)
                .Select(number => int.Parse(number, CultureInfo.InvariantCulture))
                .DefaultIfEmpty(Default).Min();
        }
        catch (Win32Exception)
        {
            return Default;
        }
    }

    /// <summary>For each array, its shards and the number that is added to its indices to give them.</summary>
    public static (int Offset, int[] Shards)[] Divide(int[] shards, int size)
    {
        if (size == 0)
        {
            throw new InputException(
                "This cluster takes no job arrays: its MaxArraySize is 0.",
                "Submit a job of your own for each `paramsweep run --shard I/N`.");
        }

        (int, int[])[] arrays =
            [.. shards.GroupBy(shard => shard / size * size).Select(array => (array.Key, array.ToArray()))];
        return arrays.Length <= MostArrays
            ? arrays
            : throw new InputException(
                $"These tasks need over {MostArrays} job arrays, as the cluster's MaxArraySize is {size}.",
                $"Give --tasks at most {MostArrays * size}.");
    }

    [GeneratedRegex(@"\b(?:MaxArraySize|max_array_tasks)\s*=\s*([0-9]{1,9})")]
    private static partial Regex Setting();
}
