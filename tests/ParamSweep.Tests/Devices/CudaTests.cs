using ParamSweep.Devices;
using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;
using ParamSweep.Tests.Analysis;
using ParamSweep.Tests.Devices.CudaStandIn;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Devices;

[CollectionDefinition(nameof(StandInDriver), DisableParallelization = true)]
public sealed class AloneWithStandInDriver;

/// <summary>Runs ILGPU's real CUDA accelerator on a stand-in for the driver.</summary>
[Collection(nameof(StandInDriver))]
public sealed class CudaTests
{
    private const int RampRows = 3000;

    /// <summary>Each row ends at its own number, and the kernel is small and so quick to compile.</summary>
    private static readonly Sweep Ramp = SweepReader.Parse(
        Model("x = k", "x = 0", 1, $"[parameters]\nk = {{ from = 0, to = {RampRows - 1}, step = 1 }}"),
        "test",
        ["solver.step=0.02", "summaries.range=false", "summaries.cycle=false"]);

    private readonly List<string> notes = [];

    [SkippableTheory]
    [InlineData("brandstetter-1")]
    [InlineData("blow-up-mutualism")]
    [InlineData("evensen-extinction")]
    public void Reference_cases_hold(string name)
    {
        using var driver = new StandInDriver();
        ReferenceTests.CheckControlled(name, "cuda");
    }

    [SkippableTheory]
    [InlineData("x = x * (1 - x)", "steady")]
    [InlineData("x = x ^ 2", "diverged")]
    [InlineData("x = -1 + 0 * x + sqrt(x) / 100", "failed")]
    public void Verdicts_hold(string equation, string regime)
    {
        using var driver = new StandInDriver();
        Assert.Equal(regime, One(Model(equation, "x = 0.5", 60), "cuda").Regime);
    }

    [SkippableTheory]
    [InlineData("solver.step=0.02")]
    [InlineData("solver.precision=single")]
    [InlineData("solver.method=taylor")]
    [InlineData("time.until=settled")]
    public void Rows_agree_with_the_processors(string setting)
    {
        using var driver = new StandInDriver();
        string model = Model("x = x * (1 - x / k) - x * y; y = x * y - y", "x = 3; y = 1", 80,
            "[parameters]\nk = { from = 1.5, to = 9, count = 35 }");
        Sweep sweep = SweepReader.Parse(model, "test", [setting]);
        using Device card = DeviceChoice.Open("cuda", sweep.Solver.Precision);
        List<Solved> rows = All(sweep, card, batchSize: 33);
        double tolerance = sweep.Solver.Precision == Precision.Single ? 1e-4 : 1e-9;
        foreach ((Solved expected, Solved row) in All(model, "cpu", 64, setting).Zip(rows))
        {
            Assert.Equal(expected.Regime, row.Regime);
            Assert.All(["x_final", "x_min", "y_max", "y_mean"], name => row.Near(name, expected[name], tolerance));
            row.Near("y_equilibrium", 1 - 1 / row["k"], 1e-12);
            row.Near("eigenvalue_real", -0.5 / row["k"], 1e-12);
        }
    }

    [SkippableFact]
    public void Rows_that_have_ended_give_up_their_threads()
    {
        using var driver = new StandInDriver();

        // Only the first row and the last do not blow up at once.
        string model = Model("x = 100 * k * (255 - k) * x ^ 2", "x = 1", 10,
            "[parameters]\nk = { from = 0, to = 255, step = 1 }\n[solver]\nstep = 0.01");
        Sweep sweep = SweepReader.Parse(model, "test");
        using Device card = DeviceChoice.Open("cuda", Precision.Double);

        // The verdict program would be launched last, and for every row.
        Assert.Equal(2, All(sweep, card, judgesOnHost: true).Count(row => row["end_time"] == 10));
        Assert.Equal(1, driver["groups_in_last_launch"]);
    }

    [SkippableFact]
    public void A_card_with_little_memory_hands_back_what_the_host_needs_of_referred_rows()
    {
        using var driver = new StandInDriver { ["largest_buffer"] = 60_000 };

        // Only the host can judge the rows without a leak, which keep x + y and share it one to two.
        string model = Model("x = y - 2 * x - leak * x; y = 2 * x - y", "x = 'total'; y = 0", 100,
            "[parameters]\ntotal = { from = 3, to = 150, step = 3 }\nleak = [0, 1]\n[solver]\nstep = 0.1");
        Assert.All(All(model, "cuda"), row => row.Near("x_equilibrium", (1 - row["leak"]) * row["total"] / 3, 1e-9));
    }

    [SkippableFact]
    public void Two_cards_share_a_sweep()
    {
        using var driver = new StandInDriver();
        RunRamp("cuda:0,cuda:1");
        Assert.True(driver["launches_on_second_card"] > 0);
        Assert.Equal(0, driver["contexts_open"]);
    }

    [SkippableFact]
    public void A_card_works_with_little_memory_and_no_locked_pages()
    {
        using var driver = new StandInDriver { ["refuses_page_locks"] = 1, ["largest_buffer"] = 30_000 };
        RunRamp("cuda");
    }

    [SkippableFact]
    public void A_cards_workers_have_full_batches_however_many_threads_there_are()
    {
        using var driver = new StandInDriver();
        Sweep sweep = SweepReader.Load("lotka-volterra", ["alpha=1:2:1000000"]);
        using var pool = WorkerPool.Open(sweep, "cuda", 999, notes.Add);
        Assert.All(pool.Workers, worker => Assert.True(worker.Capacity >= worker.SmallestBatch));
    }

    [SkippableTheory]
    [InlineData("failing_launch", 2, "cuda:0 failed: the launch timed out")]
    [InlineData("rejects_kernels", 1, "ptxas fatal: rejected for the test. Try")]
    [InlineData("context_error", 2, "cuda:0 could not be opened: out of memory")]
    public void A_failure_is_the_devices_and_leaves_nothing_open(string fault, int value, string message)
    {
        using var driver = new StandInDriver { [fault] = value };
        Assert.Contains(message, Assert.Throws<DeviceException>(() => RunRamp("cuda")).Message);
        Assert.Equal(0, driver["contexts_open"]);
    }

    [SkippableFact]
    public void Another_card_finishes_for_one_that_fails()
    {
        using var driver = new StandInDriver { ["failing_launch"] = 2 };
        RunRamp("cuda:0,cuda:1");
        Assert.Contains("take over", Assert.Single(notes));
    }

    [SkippableTheory]
    [InlineData("start_error", 803, "restart the machine")]
    [InlineData("card_count", 0, "sees no card")]
    [InlineData("driver_version", 10020, "too old for Test card 0")]
    public void A_driver_that_cannot_be_used_says_why(string fault, int value, string reason)
    {
        using var driver = new StandInDriver { [fault] = value };
        Assert.Contains(reason, DeviceChoice.Survey("cuda").Problems[0]);
        Assert.Contains(reason, Assert.Throws<InputException>(() => RunRamp("cuda")).Message);
    }

    [SkippableFact]
    public void A_named_device_never_falls_back()
    {
        using var driver = new StandInDriver();
        Assert.Contains("no device cuda:3", Assert.Throws<InputException>(() => RunRamp("cuda:3")).Message);
        var small = new DeviceListing("opencl:0", "Small GPU", HasDouble: false, IsGpu: true);
        Assert.Matches("(?s)Small GPU.*precision=single",
            Assert.Throws<InputException>(() => DeviceChoice.Open(small, Precision.Double)).Message);
    }

    [SkippableFact]
    public void Auto_opens_no_card_for_a_short_sweep()
    {
        using var driver = new StandInDriver();
        Assert.Equal("cpu", Choose(cpuSeconds: 1, cardSeconds: 0.1));
        Assert.Equal(0, driver["contexts_made"]);
        Assert.Contains("too small", Assert.Single(notes));
    }

    [SkippableFact]
    public void Auto_keeps_to_the_processor_if_cards_are_slower_and_suggests_single_precision()
    {
        using var driver = new StandInDriver { ["card_count"] = 1 };
        Assert.Equal("cpu", Choose(cpuSeconds: 60, cardSeconds: 600));
        Assert.Equal("Using cpu, which should take about 60 s; cuda:0 would take about 10 min.", notes[0]);
        Assert.Contains("64 times as fast in single", notes[1]);
        Assert.Equal(0, driver["contexts_open"]);
    }

    [SkippableFact]
    public void Auto_goes_on_to_the_next_card_after_a_rejected_kernel()
    {
        using var driver = new StandInDriver { ["rejects_kernels"] = 1 };
        Assert.Equal("cuda:1", Choose(cpuSeconds: 60, cardSeconds: 6));
        Assert.Matches("Not using cuda:0.*ptxas", notes[0]);
    }

    [SkippableFact]
    public void Auto_mentions_a_driver_that_will_not_start()
    {
        using var driver = new StandInDriver { ["start_error"] = 803 };
        RunRamp("auto");
        Assert.Contains("will not start", Assert.Single(notes));
    }

    [SkippableFact]
    public void A_trial_leaves_the_pool_ready_for_the_run()
    {
        using var driver = new StandInDriver();
        using var pool = WorkerPool.Open(Ramp, "cuda", 2, notes.Add);
        Assert.True(double.IsFinite(SpeedTrial.Seconds(Ramp, pool, double.PositiveInfinity, default)));
        RunRamp(pool);
    }

    private static void RunRamp(WorkerPool pool)
    {
        List<double> finals = [];
        new Pipeline<double[]>(pool, batch => [.. batch.Numbers("x_final")], finals.AddRange)
            .Run(new RowRange(0, RampRows), default);
        Assert.Equal(Enumerable.Range(0, RampRows), finals.Select(x => (int)Math.Round(x)));
    }

    private void RunRamp(string devices)
    {
        using var pool = WorkerPool.Open(Ramp, devices, 2, notes.Add);
        RunRamp(pool);
    }

    /// <summary>The device that auto takes, if its trials foretell these times.</summary>
    private string Choose(double cpuSeconds, double cardSeconds)
    {
        var choice = new AutoChoice(Ramp, 2, notes.Add, default)
        {
            Forecast = (pool, _) => pool.Workers[0].Device.Name == "cpu" ? cpuSeconds : cardSeconds,
        };
        using WorkerPool chosen = choice.Open();
        return chosen.Workers[0].Device.Name;
    }
}
