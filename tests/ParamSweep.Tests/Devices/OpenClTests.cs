using ParamSweep.Input;
using ParamSweep.Studies;
using ParamSweep.Sweeps;
using ParamSweep.Tests.Analysis;

namespace ParamSweep.Tests.Devices;

public sealed class OpenClTests
{
    /// <summary>
    /// PoCL takes seconds to compile a kernel. The rest of the cases run the same emitter on ilgpu-cpu.
    /// </summary>
    [SkippableTheory]
    [InlineData("lv-atto-fox")]
    [InlineData("brandstetter-1")]
    public void The_reference_cases_hold(string name) => ReferenceTests.CheckControlled(name, "pocl");

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_device_check_passes(bool narrow)
    {
        using var device = Pocl.Open();
        DeviceCheck check = DeviceCheck.Run(device, narrow ? Precision.Single : Precision.Double, default);
        Assert.True(check.Passed, $"{check.Error}");
    }

    [SkippableFact]
    public void Short_launches_and_short_memory_change_no_bit()
    {
        Sweep sweep = SweepReader.Load("seasonal", ["time.end=20", "time.transient=0", "prey=0.5:2:101"]);
        using Pocl plain = Pocl.Open(), sliced = Pocl.Open(launchSeconds: 0, longestBuffer: 10_000);
        Assert.Equal(Solved.All(sweep, plain).Select(r => r.Values), Solved.All(sweep, sliced).Select(r => r.Values));
        Assert.InRange(sliced.Refusals, 1, 6);
    }

    [SkippableFact]
    public void Parameters_made_on_the_device_are_the_grids()
    {
        string model = Solved.Model("x = a; y = b", "x = 0; y = 0", 1,
            "[parameters]\na = [1, 2, 3]\nb = { from = 1, to = 2, count = 11 }");
        Assert.All(Solved.All(model, "pocl", 7), row =>
        {
            row.Near("x_final", row["a"], 1e-12);
            row.Near("y_final", row["b"], 1e-12);
        });
    }
}
