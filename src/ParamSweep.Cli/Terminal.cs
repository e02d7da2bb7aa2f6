using ParamSweep.Cli.Display;
using ParamSweep.Results;

namespace ParamSweep.Cli;

/// <summary>Where a command writes.</summary>
/// <param name="Output">Takes results.</param>
/// <param name="Error">Takes progress and messages.</param>
/// <param name="IsInteractive">Whether <paramref name="Error"/> is a screen that can be redrawn.</param>
internal sealed record Terminal(TextWriter Output, TextWriter Error, bool IsInteractive = false)
{
    /// <summary>Standard output as bytes, for <c>--out -</c>; null for the console's own.</summary>
    public Stream? Data { get; init; }

    public bool IsOutputScreen { get; init; }

    /// <summary>Whether another program started this one, and shows its progress and messages.</summary>
    public bool IsEmbedded { get; init; }

    /// <summary>The terminal for reports. They join the messages when standard output carries a result.</summary>
    public Terminal Beside(params string?[] paths) =>
        paths.OfType<string>().Any(OutputPath.IsStandardOutput) ? this with { Output = Error } : this;

    /// <summary>Progress where there is no screen to draw a bar on.</summary>
    public IProgress<RunProgress> PlainProgress() => IsEmbedded ? new ProgressRecords(Error) : new ProgressLines(Error);

    /// <summary>Refuses, before any work is done, a path that a table from this sweep cannot be saved to.</summary>
    public static void CheckExport(string? path, ParameterSweep sweep, bool force)
    {
        if (path is not null)
        {
            ResultTable.CheckPath(path, sweep.Resolved, force);
        }
    }

    /// <summary>Writes a table to a path and names it, or with no path prints it as CSV.</summary>
    public void Export(ResultTable table, string? path, bool force, CancellationToken token)
    {
        if (path is null)
        {
            table.WriteCsv(Output);
            return;
        }

        table.Save(path, new RunOptions { Force = force, StandardOutput = Data }, token);
        if (!OutputPath.IsStream(path))
        {
            Output.WriteLine(Path.GetFullPath(path));
        }
    }
}
