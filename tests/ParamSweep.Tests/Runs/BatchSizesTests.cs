using ParamSweep.Runs;

namespace ParamSweep.Tests.Runs;

public class BatchSizesTests
{
    private const int Smallest = 32;
    private const int Largest = 65536;

    [Theory]
    [InlineData(1)]
    [InlineData(33)]
    [InlineData(1_000_003)]
    [InlineData(3_000_000_000)]
    public void Batches_cover_the_rows_in_whole_lanes(long rows)
    {
        var counts = Simulate(rows, secondsPerRow: 1e-6).Counts;
        Assert.Equal(rows, counts.Sum(count => (long)count));
        Assert.All(counts, count => Assert.InRange(count, 1, Largest));
        Assert.All(counts[..^1], count => Assert.Equal(0, count % Smallest));
    }

    [Fact]
    public void Fast_rows_come_in_the_largest_batches() =>
        Assert.True(Simulate(10_000_000, secondsPerRow: 1e-6).Counts.Count(count => count == Largest) > 130);

    [Fact]
    public void Slow_rows_come_in_small_steps_and_keep_all_workers_to_the_end()
    {
        var (counts, ends) = Simulate(100_000, secondsPerRow: 1e-3);
        Assert.True(counts.Max() < 1000);
        Assert.True(ends.Min() > 0.99 * ends.Max());
    }

    [Fact]
    public void No_batch_of_a_long_run_holds_more_than_two_seconds_of_work() =>
        Assert.InRange(Simulate(100_000_000, secondsPerRow: 1e-3).Counts.Max(), 1, 2000);

    private static (List<int> Counts, double[] Ends) Simulate(long rows, double secondsPerRow)
    {
        BatchSizes[] sizes = [.. Enumerable.Range(0, 4).Select(_ => new BatchSizes(Smallest, Largest))];
        var counts = new List<int>();
        double[] clocks = new double[sizes.Length];
        for (long left = rows; left > 0; left -= counts[^1])
        {
            int free = Array.IndexOf(clocks, clocks.Min());
            counts.Add(sizes[free].Next(left, sizes.Length, TimeSpan.FromSeconds(clocks[free])));
            sizes[free].Took(counts[^1], TimeSpan.FromSeconds(counts[^1] * secondsPerRow));
            clocks[free] += counts[^1] * secondsPerRow;
        }

        return (counts, clocks);
    }
}
