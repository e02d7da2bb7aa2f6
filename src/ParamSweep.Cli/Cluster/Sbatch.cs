using System.ComponentModel;
using System.Diagnostics;

namespace ParamSweep.Cli.Cluster;

/// <summary>Hands a script to Slurm's sbatch.</summary>
internal static class Sbatch
{
    /// <summary>Submits the arrays, and counts those that were not accepted. sbatch itself says why.</summary>
    /// <param name="waits">Whether sbatch is to return only when its tasks have ended.</param>
    public static int Submit(
        JobScript[] arrays, string[] arguments, bool waits, Terminal terminal, CancellationToken token)
    {
        terminal = terminal with
        {
            Output = TextWriter.Synchronized(terminal.Output),
            Error = TextWriter.Synchronized(terminal.Error),
        };
        if (waits)
        {
            // No array's submission waits for the end of another.
            Task<bool>[] running = [.. arrays.Select(array => Accepts(array.Text, arguments, waits, terminal, token))];
            return Task.WhenAll(running).GetAwaiter().GetResult().Count(accepted => !accepted);
        }

        // What made sbatch refuse one array would make it refuse the rest.
        return arrays.SkipWhile(array =>
            Accepts(array.Text, arguments, waits, terminal, token).GetAwaiter().GetResult()).Count();
    }

    private static async Task<bool> Accepts(
        string script, string[] arguments, bool waits, Terminal terminal, CancellationToken token)
    {
        using Process process = Start(arguments);
        using CancellationTokenRegistration stop = token.Register(process.Kill);
        Task<bool> output = Echo(process.StandardOutput, terminal.Output);
        Task<bool> error = Echo(process.StandardError, terminal.Error);
        try
        {
            process.StandardInput.Write(script);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It refused its options before it read the script, and its exit code will say so.
        }

        bool namedJob = await output.ConfigureAwait(false);
        bool complained = await error.ConfigureAwait(false);
        await process.WaitForExitAsync(CancellationToken.None).ConfigureAwait(false);
        token.ThrowIfCancellationRequested();

        // After waiting, sbatch exits with its tasks' code. A refusal is then a complaint with no job's number.
        return process.ExitCode == 0 || (waits && (namedJob || !complained));
    }

    /// <returns>Whether there was anything to pass on.</returns>
    private static async Task<bool> Echo(StreamReader reader, TextWriter writer)
    {
        bool any = false;
        while (await reader.ReadLineAsync().ConfigureAwait(false) is { } line)
        {
            writer.WriteLine(line);
            any = true;
        }

        return any;
    }

    private static Process Start(IEnumerable<string> arguments)
    {
        try
        {
            return Process.Start(new ProcessStartInfo("sbatch", arguments)
            {
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            })!;
        }
        catch (Win32Exception)
        {
            throw new InputException(
                "Slurm's sbatch is not on the PATH.",
                "Submit from a cluster's login node. Elsewhere, give each machine `run --shard I/N`.");
        }
    }
}
