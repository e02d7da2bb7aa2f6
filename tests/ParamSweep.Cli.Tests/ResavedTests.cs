using ParamSweep.Cli.Explorer;
using ParamSweep.Results;

namespace ParamSweep.Cli.Tests;

/// <summary>Results that DuckDB has saved again under their own names.</summary>
public class ResavedTests : CommandTest
{
    private string Parts => PathOf("parts");

    [Theory]
    [InlineData("select * from rows", 10)]
    [InlineData("select * from rows where extinct", 4)]
    [InlineData("select * from rows order by k desc", 10)]
    [InlineData("select x_final, regime, \"row\"::integer as \"row\", k from rows where k > 0.45", 6)]
    [InlineData("select *, 0.5 as half, k::float as f, date '2020-03-01' as day, hash(k) as id from rows", 10)]
    [InlineData("select * replace ('by eye' as regime, \"row\"::double as \"row\") from rows", 10)]
    public void A_copy_is_kept_and_opens_as_the_rows_that_it_has(string query, int rows)
    {
        foreach (string output in new[] { Result, Parts })
        {
            RunTo(output, Decay);
            string file = output == Parts ? OutputPath.Part(Parts, 0) : output;
            byte[] saved = Resave(file, query);
            AssertRefused(RunTo(output, Decay), "saved again");
            AssertRefused(Invoke("simulate", PathOf("sweep.toml"), "--row", "0", "--out", file),
                "would replace");

            Outcome shown = Invoke("show", output);
            Assert.Matches($@"Rows +{rows}\n", shown.Output.ReplaceLineEndings("\n"));
            Assert.DoesNotMatch("(?i)damaged|incomplete", shown.Output + shown.Error);
            Assert.Equal(0, Invoke("plot", output).Code);
            Assert.StartsWith("t,x\n1,0.36787944", Invoke("simulate", output, "--row", "9", "--times", "1").Output);
            Assert.Contains($"rows = {rows},", new Answers(output, default).About().ToString());

            string merged = PathOf("merged.parquet");
            Assert.Equal(0, Invoke("merge", output, "--out", merged, "--force").Code);
            Assert.Equal((long)rows, Query($"""
                select count(*) from (select *, row_number() over () as place from '{merged}')
                where "row" = 9 - {rows} + place and abs(x_final - exp(-("row" + 1) / 10)) < 1e-9
                """));
            AssertRefused(RunTo(merged, Decay), "saved again");
            Assert.Equal(saved, File.ReadAllBytes(file));
            Assert.Matches("Rows +10 in", RunTo(output, Decay, "--force").Output);
        }
    }

    [Fact]
    public void A_copy_without_metadata_is_kept_and_says_what_it_lacks()
    {
        Run(Decay);
        RunTo(Parts, Decay);
        byte[] saved = Resave(Result, "select * from rows where extinct", withMetadata: false);
        AssertRefused(Run(Decay), "--force");
        AssertRefused(Invoke("merge", Parts, "--out", Result), "--force");
        AssertRefused(Invoke("simulate", Parts, "--row", "0", "--out", Result), "would replace");
        Assert.All(["show", "plot", "simulate", "explore"], command =>
            AssertRefused(Invoke(command, Result), "paramsweep.sweep"));
        Assert.Equal(saved, File.ReadAllBytes(Result));
    }

    [Theory]
    [InlineData("simulate", "--row=0", "t", 1001)]
    [InlineData("show", "--by-point", "k", 10)]
    [InlineData("fit", "--quiet", "misfit", 1)]
    public void Force_lets_a_table_replace_another_tools_file(string command, string option, string column, long rows)
    {
        Run($"{Decay}\n[data]\nobserved.x = {{ times = [0.5, 1], values = [0.8, 0.6] }}");
        string foreign = PathOf("foreign.parquet");
        File.Copy(Result, foreign);
        Resave(foreign, "select 1 as mine", withMetadata: false);
        string[] words = [command, command == "show" ? Result : PathOf("sweep.toml"), option, "--out", foreign];
        AssertRefused(Invoke(words), "would replace");
        Assert.Equal(0, Invoke([.. words, "--force"]).Code);
        Assert.Equal(rows, Query($"select count({column}) from '{foreign}'"));
    }

    [Fact]
    public void A_result_that_was_appended_to_in_place_is_a_copy()
    {
        // Such a tool writes its pages over the footer, and a footer after them.
        Run(Decay);
        byte[] ours = File.ReadAllBytes(Result);
        int footer = ours.Length - 8 - BitConverter.ToInt32(ours, ours.Length - 8);
        byte[] appended = [.. ours[..footer], .. new byte[100], .. ours[footer..]];
        File.WriteAllBytes(Result, appended);
        AssertRefused(Run(Decay), "saved again");
        Assert.Matches(@"Rows +10\s+Copy", Invoke("show", Result).Output);
        Assert.Equal(appended, File.ReadAllBytes(Result));
    }

    [Fact]
    public void Parts_that_differ_open_together()
    {
        Array.ForEach(["0/2", "1/2"], shard => RunTo(Parts, Decay, "--shard", shard));
        Resave(OutputPath.Part(Parts, 0), "select *, 'a, b' as note from rows where k < 0.25", withMetadata: false);
        AssertRefused(RunTo(Parts, Decay), "saved again");
        Assert.Equal(0, Invoke("merge", Parts, "--out", PathOf("a.csv")).Code);
        Assert.Equal("0 1 5 6 7 8 9: 2", Query(
            $"select string_agg(\"row\", ' ') || ': ' || count(note) from '{PathOf("a.csv")}'"));
    }

    [Fact]
    public void What_a_copy_has_lost_is_named_and_never_guessed()
    {
        Run(Decay);
        Resave(Result, "select * exclude (k), [1, 2] as pair from rows");
        Assert.Contains("pair, a column of lists", Invoke("show", Result).Output);
        AssertRefused(Invoke("simulate", Result, "--row", "9"), "lacks the column 'k'");
        AssertRefused(Invoke("merge", Result, "--out", PathOf("a.csv")), "'pair'");

        Run(Decay, "--force");
        Resave(Result, "select k, extinction_time from rows");
        Assert.Equal(0, Invoke("plot", Result).Code);
        AssertRefused(Invoke("simulate", Result, "--row", "9"), "lacks the column 'row'");

        Resave(Result, "select * from rows where false");
        Assert.Matches(@"Rows +0\s", Invoke("show", Result).Output);
        AssertRefused(Invoke("plot", Result), "no rows left");
    }

    [Fact]
    public void A_shuffled_copy_is_summed_up_by_the_replicates_that_it_has()
    {
        Run($"{Decay}\n[sampling]\nreplicates = 4\n[[events]]\nrate = 1\nset.x = '0.999 * x'", "--set", "k=0.1,1");
        Resave(Result, "select * from rows where \"row\" <> 7 order by replicate");
        Assert.Matches(@"\n0,0.1,4,0,0,.*\n1,1,3,0,1,", Invoke("show", Result, "--by-point").Output);
    }

    [Fact]
    public void A_file_that_is_saved_while_a_run_is_stopped_is_kept()
    {
        string sweep = File.ReadAllText(InRepository("tests/ParamSweep.Cli.Tests/Format1/sweep.toml"));
        File.Copy(InRepository("tests/ParamSweep.Cli.Tests/Format1/a.parquet.unfinished"), $"{Result}.unfinished");
        File.SetLastWriteTimeUtc($"{Result}.unfinished", DateTime.UtcNow.AddHours(-1));
        Query($"copy (select 1 as a) to '{Result}'");
        AssertRefused(Run(sweep), "saved after this run began");
        File.Delete(Result);
        Assert.Contains("from earlier runs", Run(sweep).Output);
    }

    private byte[] Resave(string file, string query, bool withMetadata = true)
    {
        object? pairs = Query($"""
            select string_agg('''' || decode(key) || ''': ''' || replace(decode(value), '''', '''''') || '''', ', ')
            from parquet_kv_metadata('{file}')
            """);
        string options = withMetadata ? $"format parquet, kv_metadata {{{pairs}}}" : "format parquet";
        Query($"copy (with \"rows\" as (from '{file}') {query.Replace("from rows", "from \"rows\"")}) "
            + $"to '{PathOf("copy")}' ({options})");
        File.Move(PathOf("copy"), file, overwrite: true);
        return File.ReadAllBytes(file);
    }
}
