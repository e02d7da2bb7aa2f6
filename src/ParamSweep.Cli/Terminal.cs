using System.Text;
using ParamSweep.Results;
using ParamSweep.Results.Storage;

namespace ParamSweep.Cli;

/// <summary>Where a command writes.</summary>
/// <param name="Output">Takes results.</param>
/// <param name="Error">Takes progress and messages.</param>
/// <param name="IsInteractive">Whether <paramref name="Error"/> is a screen that can be redrawn.</param>
internal sealed record Terminal(TextWriter Output, TextWriter Error, bool IsInteractive = false)
{
    /// <summary>Writes a table to a file and names it, or with no path prints it as CSV.</summary>
    public void Export(string? path, ResultMetadata metadata, IEnumerable<ResultBatch> table, CancellationToken token)
    {
        if (path is null)
        {
            Csv.Write(Batches.Regrouped(table), bytes => Output.Write(Encoding.UTF8.GetString(bytes)));
        }
        else
        {
            ResultFile.Export(path, metadata, table, token);
            Output.WriteLine(Path.GetFullPath(path));
        }
    }
}
