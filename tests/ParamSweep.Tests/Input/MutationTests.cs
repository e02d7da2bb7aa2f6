using CsCheck;
using ParamSweep.Input;
using ParamSweep.Kernels;

namespace ParamSweep.Tests.Input;

/// <summary>
/// Whatever is done to a file, reading it ends soon, in little memory, with a sweep or a clean error.
/// </summary>
public sealed class MutationTests : Scratch
{
    private const string Toml = """
        model = "lotka-volterra"
        parameters = { alpha = { from = 0.5, to = 2, scale = "log" }, beta = [0.25, 0.5], r = { mean = 1, sd = 0.1 } }
        sampling = { design = "sobol", count = 10, seed = 2, replicates = 3 }
        outputs.total = "prey + predator"
        [data]
        observed.prey = { times = [0, 1], values = [1, 2] }
        [[events]]
        rate = "r"
        duration = 2
        set = { prey = "uniform(0, 1) * prey", gamma = "2 * gamma" }
        """;

    private const string Csv = "title\nsite;alpha;prey\n\"a;b\";0,5;1\nc;1e-3;2\n";

    private static readonly string[] Insertions =
        [.. "\"'[]{}(),;.=#\\\n\r\0-*/^%@!0eα ".Select(c => $"{c}"), "99999999", "1e308", "nan", "..", "[[", "[j]"];

    [Theory]
    [InlineData("a.toml", Toml, "a.toml")]
    [InlineData("a.ode", OdeFileTests.Sample, "a.ode")]
    [InlineData("a.csv", Csv, "table.toml")]
    [InlineData("a.csv", "-1,0.5\n\"0.25\",-1\n", "matrix.toml")]
    public void A_mutated_file_gives_a_sweep_or_a_clean_error(string name, string text, string sweep)
    {
        Save("model = 'lotka-volterra'\nsampling.table = 'a.csv'", "table.toml");
        Save("time.end = 1\ncommunity = { r = [1, 1], start = [1, 1], A = 'a.csv' }", "matrix.toml");
        Save(text, name);
        Assert.NotEmpty(SweepReader.Load(PathOf(sweep), []).System.States);
        Gen.Select(Gen.Int[0, text.Length], Gen.Int[0, 4], Gen.Int[0, Insertions.Length]).Array[1, 3].Holds(
            500,
            edits =>
            {
                Save(edits.Aggregate(text, (old, edit) => old[..Math.Min(edit.Item1, old.Length)]
                    + Insertions.ElementAtOrDefault(edit.Item3) + old[Math.Min(edit.Item1 + edit.Item2, old.Length)..]),
                        name);
                AssertEndsCleanly(PathOf(sweep));
            });
    }

    [Theory]
    [InlineData("a = ", "[", 100_000, "nested")]
    [InlineData("a", ".a", 100_000, "not a key")]
    [InlineData("", "# padding\n", 900_000, "MB")]
    [InlineData("time.end = 1\ninitial.x = 1\nequations.x = \"x", "+sin(x)", 150_000, "operations")]
    public void Input_past_a_limit_is_refused(string start, string repeated, int times, string cause) =>
        Assert.Contains(
        cause,
        AssertEndsCleanly(
            Save(start + string.Concat(Enumerable.Repeat(repeated, times)) + (start.Contains('"') ? "\"" : " = 1"))));

    [Theory]
    [InlineData(@"model = ""a\")]
    [InlineData(@"model = ""C:\Users\me\a.toml""")]
    public void A_stray_backslash_is_named_with_its_line(string line) =>
        Assert.Matches("(?s)sweep.toml:2:.*backslash", AssertEndsCleanly(Save($"time.end = 1\n{line}")));

    private static string? AssertEndsCleanly(string path)
    {
        Task<(string? Message, long Bytes)> reading = Task.Run(() =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? fault = Record.Exception(() => Kernel.Trace(SweepReader.Load(path, []), lockstep: true));
            return fault is null or InputException
                ? (fault?.Message, GC.GetAllocatedBytesForCurrentThread() - before)
                : throw new AggregateException(fault);
        });
        Assert.True(Task.WaitAny([reading], TimeSpan.FromMinutes(1)) == 0, "Reading hangs.");
        Assert.InRange(reading.Result.Bytes, 0, 1L << 30);
        return reading.Result.Message;
    }
}
