using ParamSweep.Runs;

namespace ParamSweep.Cli.Tests;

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
    public void Many_cores_and_columns_share_a_bounded_memory()
    {
        var sizes = new BatchSizes(long.MaxValue, columns: 200, threads: 128, Smallest, Largest);
        Assert.InRange(sizeof(double) * 200L * sizes.Workers * sizes.Capacity, 1, 100_000_000);
    }

    private static (List<int> Counts, double[] Ends) Simulate(long rows, double secondsPerRow)
    {
        var sizes = new BatchSizes(rows, columns: 25, threads: 4, Smallest, Largest);
        var counts = new List<int>();
        double[] clocks = new double[sizes.Workers];
        int[] last = new int[sizes.Workers];
        for (long left = rows; left > 0; left -= counts[^1])
        {
            int free = Array.IndexOf(clocks, clocks.Min());
            last[free] = sizes.Next(
                left, last[free], TimeSpan.FromSeconds(last[free] * secondsPerRow), TimeSpan.FromSeconds(clocks[free]));
            clocks[free] += last[free] * secondsPerRow;
            counts.Add(last[free]);
        }

        return (counts, clocks);
    }
}
