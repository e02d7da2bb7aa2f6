using System.Text;
using ParamSweep.Plots.Drawing;
using ParamSweep.Results;
using ParamSweep.Results.Storage;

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

    /// <summary>The terminal for reports. They join the messages when standard output carries a result.</summary>
    public Terminal Beside(params string?[] paths) =>
        paths.OfType<string>().Any(OutputPath.IsStandardOutput) ? this with { Output = Error } : this;

    /// <summary>Writes a table to a path and names it, or with no path prints it as CSV.</summary>
    public void Export(string? path, ResultMetadata metadata, IEnumerable<ResultBatch> table, CancellationToken token)
    {
        if (path is null)
        {
            using var text = new Csv(bytes => Output.Write(Encoding.UTF8.GetString(bytes)));
            text.Write(Batches.Regrouped(table));
            return;
        }

        ResultFile.Export(path, metadata, table, token, Data);
        if (!OutputPath.IsStream(path))
        {
            Output.WriteLine(Path.GetFullPath(path));
        }
    }

    public void Save(Sheet picture, string path)
    {
        if (IsOutputScreen && OutputPath.IsStandardOutput(path))
        {
            throw new InputException("A picture cannot be printed on the screen.", "Give a .png or .svg file.");
        }

        picture.Save(path, Data);
    }
}
