namespace ParamSweep.Tests.Api;

public sealed class LibraryTests : Scratch
{
    private static readonly ParameterSweep Decay = new SweepBuilder()
        .State("x", "-k * x", start: 1).Range("k", 0.1, 1, 10_000).Set("extinction.threshold=0.5").Build(end: 1);

    [Fact]
    public void Solved_batches_are_typed_and_are_the_stored_ones()
    {
        RowBatch[] solved = [.. Decay.Solve()];
        Assert.Equal(10_000, Decay.Run(PathOf("a.parquet"))!.Regimes["unsettled"]);
        Assert.Equal(solved.SelectMany(b => b.Numbers("x_final")),
            ParameterSweep.Read(PathOf("a.parquet")).SelectMany(b => b.Numbers("x_final")));
        Assert.Equal((false, null, null), (solved[0].Flags("extinct")[0], solved[0].Numbers("extinction_time")[0],
            solved[0].Texts("first_extinct")[0]));
        Assert.Equal((true, "x"), (solved[^1].Flags("extinct")[^1], solved[^1].Texts("first_extinct")[^1]));
        Assert.Contains("'x_final'", Assert.Throws<ArgumentException>(() => solved[0].Numbers("x_finl")).Message);
    }

    [Fact]
    public void A_trillion_rows_can_be_left_or_cancelled()
    {
        var endless = ParameterSweep.Parse(Decay.Text, "k=0:1:1000000000000");
        Assert.Equal(0, endless.Solve().First().Rows[0]);
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(
            () => endless.Solve(cancellation: stop.Token).Select(_ => stop.CancelAsync()).ToList());
    }

    [Fact]
    public void A_refined_sweep_closes_in_on_its_boundary() => Assert.Equal(
        Math.Log(2),
        ParameterSweep.Parse(Decay.Text, "k=0:1:3", "refine.column=extinct", "refine.levels=20").Solve().Last()
            .Numbers("k")[0]!.Value,
        1e-6);
}
