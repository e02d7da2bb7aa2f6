using MathNet.Numerics.Statistics;
using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Input;
using ParamSweep.Sweeps;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Kernels;

public sealed class EventTests
{
    private static readonly string Halving = Model("x = 0", "x = 100", 10,
        "[extinction]\nthreshold = 1\n[solver]\nstep = 1\n[sampling]\nreplicates = 30000\n"
            + "[[events]]\nrate = 0.5\nset.x = 'x / 2'");

    [SkippableTheory]
    [InlineData("256", "double")]
    [InlineData("cpu", "single")]
    [InlineData("ilgpu-cpu", "double")]
    [InlineData("pocl", "double")]
    public void Poisson_halving_has_its_chance_and_the_same_draws_everywhere(string device, string precision)
    {
        // Seven halvings take 100 under 1, and a Poisson count of mean 5 reaches 7 with this chance.
        List<Solved> rows = All(Halving, device, 777, $"solver.precision={precision}");
        Assert.Equal(0.2378, rows.Average(row => row["extinct"]), 4 * Math.Sqrt(0.2378 * 0.7622 / rows.Count));
        Assert.InRange(rows.Zip(All(Halving)).Count(pair => pair.First["x_final"] != pair.Second["x_final"]), 0,
            precision == "single" ? 3 : 0);
    }

    [Theory]
    [InlineData("cpu", "solver.tolerance=1e-11")]
    [InlineData("cpu", "solver.step=0.007")]
    [InlineData("ilgpu-cpu", "solver.step=0.01")]
    public void Pulse_harvested_logistic_growth_follows_its_closed_form(string device, string setting)
    {
        string model = Model("x = x * (1 - x)", "x = 0.1", 60.25,
            "transient = 45\n[parameters]\ngap = [0.9, 1, 1.5]\n[[events]]\nevery = 'gap'\nset.x = '0.7 * x'");
        Assert.All(All(model, device, 64, setting), row =>
        {
            static double Grown(double x, double time) => 1 / (1 + (1 / x - 1) * Math.Exp(-time));
            (double gap, int pulses) = (row["gap"], (int)(60.25 / row["gap"]));
            double after = Enumerable.Range(0, pulses).Aggregate(0.1, (x, _) => 0.7 * Grown(x, gap));
            row.Near("x_final", Grown(after, 60.25 - pulses * gap), 1e-8);
            row.Near("x_min", after, 1e-8);
            row.Near("x_max", after / 0.7, 1e-8);
            Assert.Equal(("periodic", null), (row.Regime, row.Label("stability")));
            row.Near("period", gap, 1e-8);
        });
    }

    [Theory]
    [InlineData("at = [0, 2.5, 10, 11]\nset.x = 'x + 100'", 310)]
    [InlineData("at = 'k + 3'\nset.k = 0", 4)]
    [InlineData("at = 3\nduration = 2.5\nset.k = '3 * k'", 15)]
    [InlineData("at = [1, 2]\nduration = 2\nset.k = '2 * k'", 13)]
    [InlineData("every = 2\nduration = 2\nset.k = 0", 2)]
    [InlineData("every = 4\nset.k = '2 * k'", 20)]
    [InlineData("every = 0.1\nset.x = 'x + 1'", 110)]
    [InlineData("at = 5\nset.x = '-x'\n[[events]]\nat = 5\nset.x = 'x + 1'", 1)]
    [InlineData("at = 5\nset.x = 'x - 99'\n[extinction]\nthreshold = 0", 5)]
    public void States_and_parameters_change_at_their_exact_times(string events, double final)
    {
        foreach (string solver in new[] { "step = 0.3", "method = 'rosenbrock'", "precision = 'single'" })
        {
            One(Model("x = pace", "x = 0", 10,
                $"[solver]\n{solver}\n[parameters]\nk = 1\npace = 'k'\n[[events]]\n{events}"))
                .Near("x_final", final, solver.Contains("single") ? 1e-3 : 1e-10);
        }
    }

    [Fact]
    public void A_cull_can_end_a_row_and_a_removed_species_stays_away()
    {
        string model = Model("x = 0", "x = 4", 10,
            "[extinction]\nthreshold = 1\n[[events]]\nat = 2.5\nset.x = 0.5\n[[events]]\nat = 5\nset.x = 9");
        Solved[] rows =
            [.. "record remove stop".Split(' ').Select(action => One(model, "cpu", $"extinction.action={action}"))];
        Assert.All(rows, row => row.Near("extinction_time", 2.5, 0));
        Assert.Equal([(9, 10), (0, 10), (0.5, 2.5)], rows.Select(row => (row["x_final"], row["end_time"])));
    }

    [Fact]
    public void Verdicts_allow_for_what_events_do()
    {
        string Regimes(string equations, string events) => string.Join(' ', All(Model(equations, "x = 2; y = 1", 200,
            $"[sampling]\nreplicates = 40\n[[events]]\n{events}")).Select(row => row.Regime).Distinct());
        const string Cycling = "x = x - x*y; y = x*y - y", Settling = "x = 9 * (1 - x); y = 1 - y";
        Assert.Equal("unsettled", Regimes(Cycling, "rate = 0.001\nset.x = 'x * 0.999999'"));
        Assert.Equal("unsettled", Regimes(Cycling, "every = 3\nset.x = 'x * uniform(0.9999999, 1)'"));
        Assert.Equal("periodic", Regimes(Cycling, "rate = 0\nset.x = 1"));
        Assert.Equal("periodic", Regimes(Cycling, "at = [10]\nset.x = 'x / 2'"));
        Assert.Equal("unsettled", Regimes(Cycling, "at = [199.5]\nset.x = 'x / 2'"));
        Assert.Equal("unsettled", Regimes(Settling, "rate = 0.02\nset.x = 'x / 2'"));
        Assert.Equal("periodic", Regimes(Settling, "every = 7\nset.x = 'x / 2'"));
        Assert.Equal("steady", Regimes(Settling, "at = [7]\nset.x = 'x / 2'"));
    }

    [Fact]
    public void The_exponent_counts_the_jumps() => One(Model("x = 0.5 * x", "x = 1", 20.5,
        "[summaries]\nlyapunov = true\n[[events]]\nevery = 1\nset.x = 'x / 2'"))
            .Near("lyapunov", 0.5 - 20 * Math.Log(2) / 20.5, 1e-6);

    [Theory]
    [InlineData("uniform(1, 4)", 2.5, 0.8660)]
    [InlineData("normal(3, 2)", 3, 2)]
    [InlineData("exponential(2)", 2, 2)]
    [InlineData("log(lognormal(1, 0.5))", 1, 0.5)]
    public void A_size_can_be_a_random_draw(string draw, double mean, double deviation)
    {
        double[] sizes = [.. All(Model("x = 0", "x = 0", 1,
            $"[solver]\nstep = 1\n[sampling]\nreplicates = 40000\n[[events]]\nat = 0.5\nset.x = '{draw}'"))
            .Select(row => row["x_final"])];
        Assert.Equal(
            [mean, deviation], [sizes.Mean(), sizes.StandardDeviation()], (a, b) => Math.Abs(a - b) < 0.03 * deviation);
    }

    [Fact]
    public void The_generator_gives_its_authors_known_answer()
    {
        using var tracer = new Tracer(Precision.Double, lockstep: true, 0);
        Variable[] words = [];
        KernelProgram program = tracer.Trace(() =>
        {
            (Integer first, Integer second) = new Threefry(0x13198a2e, 0x03707344).Bits(0x243f6a88, 0x85a308d3);
            return (words = [Variable.Output(first.ToReal), Variable.Output(second.ToReal)])[0];
        }, () => { }, () => words[0].Value += 1, () => { }, () => { });
        using var device = new ParamSweep.Devices.Simd.SimdDevice(128);
        using ParamSweep.Devices.IFollower follower = device.Compile(program)();
        double[] found = [];
        follower.Follow([], read => (found = [.. words.Select(word => read(word.Slot))]) is []);
        Assert.Equal([0xc4923a9c, 0x483df7a0], found);
    }

    [Theory]
    [InlineData("rate = -1\nset.x = 0", "negative")]
    [InlineData("rate = 'k - 2'\nset.x = 0", "can be -1")]
    [InlineData("rate = 1e9\nset.x = 0", "never end")]
    [InlineData("every = 0\nset.x = 0", "never end")]
    [InlineData("every = 1\nset.z = 0", "not a state or a parameter")]
    [InlineData("every = 1\nrate = 1\nset.x = 0", "one of at, every, rate and when")]
    [InlineData("every = 1\nduration = 1\nset.x = 0", "sets none")]
    [InlineData("rate = 'x'\nset.x = 0", "depends on a state")]
    [InlineData("rate = '2*k'\nset.k = 0", "that an event changes")]
    public void Bad_events_are_refused_before_any_work(string events, string cause) => Assert.Matches(
        $@"^test:\d+: .*\s*.*{cause}",
        Assert.Throws<InputException>(() => SweepReader.Parse(
            Model("x = k", "x = 1", 1, $"[parameters]\nk = [1, 3]\n[[events]]\n{events}"), "test")).Message);
}
