using System.Text;
using ParamSweep.Results;
using ParamSweep.Results.Storage;

namespace ParamSweep.Cli.Tests;

/// <summary>How a folder's parts are made, and what becomes of one that a killed process left open.</summary>
public class PartTests : CommandTest
{
    private string Parts => PathOf("parts");

    [Fact]
    public void A_day_of_slow_rows_makes_nine_parts()
    {
        (int parts, double sealedAt) = (1, 0);
        for (int second = 0; second < 86400; second++)
        {
            if (PartFolder.IsDue(bytes: 1000, second, sealedAt))
            {
                (parts, sealedAt) = (parts + 1, second);
            }
        }

        Assert.Equal(9, parts);
    }

    [Fact]
    public void A_part_holds_its_sweep_once()
    {
        RunTo(Parts, Decay);
        string bytes = Encoding.Latin1.GetString(File.ReadAllBytes(OutputPath.Part(Parts, 0)));
        Assert.Equal(1, bytes.AsSpan().Count("[equations]"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void A_draft_is_taken_up_by_any_count_of_shards_and_leaves_only_parts(int shards)
    {
        LeaveDraft(rows: 7);
        AssertRefused(Invoke("show", Parts), "has not finished");
        AssertRefused(RunTo(Parts, Decay, "--set", "k=1,2"), "another sweep");
        string sweep = Save(Decay);
        Parallel.For(0, shards, shard => Assert.Equal(
            0, Invoke("run", sweep, "--device", "cpu", "--out", Parts, "--shard", $"{shard}/{shards}").Code));
        Assert.Equal(7L, Query($"select count(*) from '{OutputPath.Part(Parts, 0)}'"));
        AssertSameRows(Result, Parts);

        // Polars refuses a folder whose files have more than one ending, hidden or not.
        Assert.All(Directory.GetFileSystemEntries(Parts), file => Assert.EndsWith(".parquet", file));
    }

    [Fact]
    public void An_unfinished_run_ends_with_the_columns_that_it_began_with()
    {
        LeaveDraft(rows: 7, without: "end_time");
        Assert.Contains("after 7 from earlier runs", RunTo(Parts, Decay).Output);
        Assert.Equal(0L, Query($"select count(*) from parquet_schema('{Parts}/*.parquet') where name = 'end_time'"));
        Assert.Equal(10L, Query($"select count(*) from '{Parts}/*.parquet' where abs(x_final - exp(-k)) < 1e-9"));
    }

    /// <summary>Leaves what a kill does: some whole rows of a draft, and the start of a record.</summary>
    private void LeaveDraft(int rows, string without = "")
    {
        Run(Decay, "--threads", "1");
        var whole = ResultReader.Open(Result);
        Column[] columns = [.. whole.Columns.Where(column => column.Name != without)];
        string draft = PartDraft.For(Directory.CreateDirectory(Parts).FullName, new RowRange(0, 10)).Path;
        using (var file = FramedFile.Create(draft, ResultMetadata.WithoutSweep(whole.Metadata.ToPairs(columns))))
        {
            foreach (ResultBatch batch in Batches.Within(whole.Read(columns), new RowRange(0, rows)))
            {
                using var frame = Frame.Encode(batch);
                file.Append(frame);
            }
        }

        File.AppendAllText(draft, "cut short");
    }
}
