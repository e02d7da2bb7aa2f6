using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Results;
using ParamSweep.Runs;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep show</c>: describes a result.</summary>
internal static class ShowCommand
{
    private const int DefaultTop = 5;
    private const int MostTop = 1000;

    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        Argument<string> path = SweepOptions.Results();
        var sweepOnly = new Option<bool>("--sweep")
        {
            Description = "Print only the sweep behind the result, as a file that run accepts.",
        };
        var byPoint = new Option<bool>("--by-point")
        {
            Description = "Reduce each point's replicates to its chance of extinction and the median time to it.",
        };
        var highest = new Option<string>("--highest")
        {
            HelpName = "COLUMN",
            Description = "Print the rows in which a column, or a formula of columns, is highest.",
        };
        var lowest = new Option<string>("--lowest") { HelpName = "COLUMN", Description = "The same for the lowest." };
        Option<int?> top = SweepOptions.Count("--top", $"How many such rows. Default: {DefaultTop}.", MostTop);
        Option<string> output = SweepOptions.Output(
            "A .csv, .tsv or .parquet file, or - for standard output, for --by-point. Default: print CSV.");
        Option<bool> force = SweepOptions.ForceExport();
        var command = new Command("show", "Print a result's row count, regimes, column ranges and sweep.")
        {
            path, sweepOnly, byPoint, highest, lowest, top, output, force,
        };
        command.SetAction(parsed =>
        {
            string? ranked = parsed.GetValue(highest) ?? parsed.GetValue(lowest);
            Option[] jobs = [highest, lowest, byPoint, sweepOnly];
            if (ranked is not null && jobs.Count(job => parsed.GetResult(job) is { Implicit: false }) > 1)
            {
                throw new InputException(
                    "--highest, --lowest, --by-point and --sweep each print something else.", "Give one of them.");
            }

            if (ranked is null && parsed.GetValue(top) is not null)
            {
                throw new InputException("--top is for --highest and --lowest.", "Add one of them, with a column.");
            }

            if (parsed.GetValue(byPoint))
            {
                var whole = ResultReader.Open(parsed.GetRequiredValue(path), verify: true);
                var table = new ResultTable(whole.Metadata with { Digest = ByPoint.Digest }, ByPoint.Of(whole));
                terminal.Export(table, parsed.GetValue(output), parsed.GetValue(force), cancellation);
                return;
            }

            if (parsed.GetValue(output) is not null)
            {
                throw new InputException(
                    "--out is for --by-point.", "Add that, or to copy a result use `paramsweep merge`.");
            }

            var reader = ResultReader.OpenPartial(parsed.GetRequiredValue(path), verify: !parsed.GetValue(sweepOnly));
            if (ranked is not null)
            {
                bool isHighest = parsed.GetValue(highest) is not null;
                Ranking.Write(reader, ranked, isHighest, parsed.GetValue(top) ?? DefaultTop, terminal, cancellation);
                return;
            }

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
                ranges[i].Add(batch, i);
            }
        }

        Table.Write(output,
        [
            ["Sweep", reader.Metadata.SweepName],
            ["Device", reader.Metadata.Device],
            ["Rows", $"{tally.Rows:N0}"
                + (reader.Missing.Count > 0 ? $" of {reader.Metadata.RowCount:N0}: INCOMPLETE" : "")],
            .. Figures.Listed("Copy", reader.IsCopy ? ["saved again by another tool"] : []),
            .. Figures.Listed("Not read", [.. reader.Nested.Select(name => $"{name}, a column of lists or records")]),
            .. Figures.Listed("Missing", [.. reader.Missing.Select(gap => $"rows {gap.First} to {gap.End - 1}")]),
            .. Figures.Listed("Damaged", reader.Damaged),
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
