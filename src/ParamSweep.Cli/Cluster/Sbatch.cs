using System.ComponentModel;
using System.Diagnostics;

namespace ParamSweep.Cli.Cluster;

/// <summary>Hands a script to Slurm's sbatch.</summary>
internal static class Sbatch
{
    /// <returns>Whether sbatch succeeded. It says itself what it submitted, or why it could not.</returns>
    public static bool Submit(string script, IEnumerable<string> arguments, Terminal terminal, CancellationToken token)
    {
        using Process process = Start(arguments);
        process.OutputDataReceived += (_, line) => Echo(line.Data, terminal.Output);
        process.ErrorDataReceived += (_, line) => Echo(line.Data, terminal.Error);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        try
        {
            process.StandardInput.Write(script);
            process.StandardInput.Close();
        }
        catch (IOException)
        {
            // It refused its options before it read the script, and its exit code will say so.
        }

        using CancellationTokenRegistration stop = token.Register(process.Kill);
        process.WaitForExit();
        token.ThrowIfCancellationRequested();
        return process.ExitCode == 0;
    }

    private static void Echo(string? line, TextWriter writer) =>
        writer.Write(line is null ? "" : line + writer.NewLine);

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
