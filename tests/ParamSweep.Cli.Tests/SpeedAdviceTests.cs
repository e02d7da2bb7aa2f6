using ParamSweep.Cli.Display;
using ParamSweep.Input;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Tests;

/// <summary>The trial's figure is a time, so only whether there is one is tested.</summary>
public sealed class SpeedAdviceTests
{
    private static readonly Sweep Sweep = SweepReader.Load("lotka-volterra", ["alpha=0.5:2:100"]);

    [Fact]
    public void A_short_run_gets_no_advice()
    {
        using var log = new StringWriter();
        SpeedAdvice.OnMethod(Sweep, TimeSpan.FromSeconds(1), log, default);
        Assert.Empty(log.ToString());
    }

    [Fact]
    public void A_trial_gives_a_ratio_or_gives_up_when_its_time_is_over()
    {
        Assert.True(MethodTrial.SpeedUpOfAuto(Sweep, TimeSpan.FromMinutes(5), default) > 0);
        Assert.Null(MethodTrial.SpeedUpOfAuto(Sweep, TimeSpan.Zero, new CancellationToken(canceled: true)));
    }
}
