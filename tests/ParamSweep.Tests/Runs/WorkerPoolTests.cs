using ParamSweep.Compiler;
using ParamSweep.Devices;
using ParamSweep.Devices.Simd;
using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Tests.Runs;

public sealed class WorkerPoolTests
{
    private static readonly Sweep Ramp = SweepReader.Parse(
        Solved.Model("x = k", "x = 0", 1, "[parameters]\nk = { from = 0, to = 49999, step = 1 }"), "test");

    [Fact]
    public void A_device_that_fails_hands_its_rows_to_the_others()
    {
        List<string> notes = [];
        using var pool = new WorkerPool(Ramp, [new Failing(), new SimdDevice(128)], 4, notes.Add);
        Assert.Equal(Enumerable.Range(0, 50000), Finals(pool));
        Assert.Contains("take over", Assert.Single(notes));
    }

    [Fact]
    public void Unlike_devices_share_one_queue()
    {
        using var pool = WorkerPool.Open(Ramp, "cpu,ilgpu-cpu", 2, _ => { });
        Assert.Equal(Enumerable.Range(0, 50000), Finals(pool));
    }

    [Fact]
    public void The_last_devices_fault_ends_the_run()
    {
        using var pool = new WorkerPool(Ramp, [new Failing(), new Failing()], 4, _ => { });
        Assert.Throws<DeviceException>(() => Finals(pool));
    }

    private static List<int> Finals(WorkerPool pool)
    {
        List<int> finals = [];
        new Pipeline<int[]>(
            pool, batch => [.. batch.Numbers("x_final").ToArray().Select(x => (int)Math.Round(x))], finals.AddRange)
            .Run(new RowRange(0, Ramp.Sampling.RowCount), default);
        return finals;
    }

    private sealed class Failing : Device, IIntegrator
    {
        public override string Name => "failing";

        public override string Description => Name;

        public override bool Lockstep => false;

        public override int SmallestBatch => 1000;

        public override Func<IIntegrator> Compile(KernelProgram program, Sampling sampling) => () => this;

        public void Run(double[][] columns, ReadOnlySpan<long> rows, CancellationToken token) =>
            throw new DeviceException("It broke.", new IOException());

        public override void Dispose()
        {
        }
    }
}
