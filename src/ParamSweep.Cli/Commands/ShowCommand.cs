using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Results;
using ParamSweep.Runs;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep show</c>: describes a result.</summary>
internal static class ShowCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var path = new Argument<string>("RESULTS") { Description = "A .parquet file or a folder that run wrote." };
        var sweepOnly = new Option<bool>("--sweep")
        {
            Description = "Print only the sweep behind the result, as a file that run accepts.",
        };
        var command = new Command("show", "Print a result's row count, regimes, column ranges and sweep.")
        {
            path, sweepOnly,
        };
        command.SetAction(parsed =>
        {
            using var reader = ResultReader.Open(parsed.GetRequiredValue(path));
            if (!parsed.GetValue(sweepOnly))
            {
                Describe(reader, terminal.Output, cancellation);
            }

            terminal.Output.WriteLine(reader.Metadata.SweepText.TrimEnd());
        });
        return command;
    }

    private static void Describe(ResultReader reader, TextWriter output, CancellationToken cancellation)
    {
        var tally = new Tally(reader.Columns);
        var ranges = reader.Columns.Select(column => new ColumnRange(column)).ToArray();
        foreach (var batch in reader.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            tally.Add(batch);
            for (int i = 0; i < ranges.Length; i++)
            {
                ranges[i].Add(batch.Values[i].AsSpan(0, batch.Count));
            }
        }

        Table.Write(output,
        [
            ["Sweep", reader.Metadata.SweepName],
            ["Device", reader.Metadata.Device],
            ["Rows", $"{tally.Rows:N0}"],
            .. Figures.Outcomes(tally),
        ]);
        output.WriteLine();
        Table.Write(output,
        [
            ["Column", "Null", "Values"],
            .. ranges.Select(range => new[] { range.Name, $"{range.Nulls:N0}", range.Describe() }),
        ]);
        output.WriteLine();
        output.WriteLine("# The sweep behind this result");
    }
}
