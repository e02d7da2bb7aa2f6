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
        Option<string> output = SweepOptions.Output("A .parquet or .csv file.", required: true);
        var force = new Option<bool>("--force") { Description = "Replace the output if it exists." };
        var command = new Command("merge", "Join a complete folder of parts into one file, in row order.")
        {
            folder, output, force,
        };
        command.SetAction(parsed =>
        {
            var reader = ResultReader.Open(parsed.GetRequiredValue(folder), verify: true);
            string path = parsed.GetRequiredValue(output);
            (Holding holding, string? difference) = parsed.GetValue(force) || OutputPath.IsFolder(path)
                ? (Holding.Nothing, null)
                : ResultFile.Holds(path, reader.Metadata.SweepText);
            if (holding == Holding.Other)
            {
                throw OutputPath.Taken(path, difference);
            }

            if (holding != Holding.Whole)
            {
                ResultFile.Export(path, reader.Metadata, reader.Read(), cancellation);
            }

            terminal.Output.WriteLine($"{Figures.Rows(reader.Metadata.RowCount)} in {Path.GetFullPath(path)}");
        });
        return command;
    }
}
