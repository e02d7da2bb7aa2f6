namespace ParamSweep.Cli.Tests;

public class NoisyRowTests : CommandTest
{
    private const string Noisy = """
        [equations]
        N = "0.1 * N"
        [noise]
        N = { weather = "0.3 * N", births = "sqrt(N)" }
        [initial]
        N = 30
        [sampling]
        replicates = 20
        [time]
        end = 2
        [solver]
        step = 0.1
        """;

    [Fact]
    public void A_noisy_row_is_replayed_to_the_last_bit_and_drawn_in_a_fan()
    {
        Run(Noisy);
        Assert.Equal(0, Invoke("simulate", Result, "--row", "13", "--out", PathOf("orbit.parquet")).Code);
        Assert.Equal(1L, Query($"""
            select count(*) from '{Result}', '{PathOf("orbit.parquet")}' where t = end_time and N = N_final
            """));

        Assert.Equal(0, Invoke("simulate", Result, "--row", "13", "--out", PathOf("fan.svg")).Code);
        Assert.Contains("20 replicates", File.ReadAllText(PathOf("fan.svg")));
    }
}
