using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Results;
using ParamSweep.Results.Storage;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep merge</c>: joins a complete folder of parts into one file.</summary>
internal static class MergeCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var folder = new Argument<string>("FOLDER") { Description = "A folder, or a .parquet file, that run wrote." };
        Option<string> output =
            SweepOptions.Output("A .parquet, .csv or .tsv file, or - for standard output.", required: true);
        var force = new Option<bool>("--force") { Description = "Replace the output if it exists." };
        var command = new Command("merge", "Join a complete folder of parts into one file, in row order.")
        {
            folder, output, force,
        };
        command.SetAction(parsed =>
        {
            var reader = ResultReader.Open(parsed.GetRequiredValue(folder), verify: true);
            string path = parsed.GetRequiredValue(output);
            if (reader.Nested is [var nested, ..])
            {
                throw new InputException(
                    $"The column '{nested}' holds lists or records, which merge would lose.",
                    "Save the copy without it, or join its parts with the tool that saved it.");
            }

            ResultFile.CheckExport(path, replacesRows: true);
            bool isStream = OutputPath.IsStream(path);
            if (isStream || parsed.GetValue(force) || !IsMerged(reader, path))
            {
                ResultFile.Export(
                    path, reader.Metadata, reader.ReadInOrder(reader.Columns), cancellation, terminal.Data);
            }

            if (!isStream)
            {
                terminal.Output.WriteLine($"{Figures.Rows(reader.RowCount)} in {Path.GetFullPath(path)}");
            }
        });
        return command;
    }

    /// <summary>Whether a file already holds these very rows. Refuses one that holds anything else.</summary>
    private static bool IsMerged(ResultReader reader, string path) =>
        ResultFile.Holds(path, reader.Metadata.SweepText) switch
        {
            (Holding.Nothing, _) => false,
            (Holding.Other, var difference) => throw OutputPath.Taken(path, difference),
            (Holding.Copy, _) => throw OutputPath.Resaved(path),
            _ when reader.IsCopy => throw new InputException(
                $"'{path}' holds the sweep's own result, which this copy would replace.",
                "Give another --out, or add --force to replace it."),
            var (holding, _) => holding == Holding.Whole,
        };
}
