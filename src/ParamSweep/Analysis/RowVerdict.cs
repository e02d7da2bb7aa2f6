using ParamSweep.Analysis.Measured;
using ParamSweep.Kernels;

namespace ParamSweep.Analysis;

internal enum Regime
{
    Steady,
    Periodic,
    Quasiperiodic,
    Chaotic,
    Irregular,
    Unsettled,
    Extinct,
    Diverged,
    Failed,
}

/// <summary>What the host made of one row. NaN stands for what is undefined. One object serves row after row.</summary>
internal sealed class RowVerdict(int count, int outputs)
{
    public Regime Regime { get; set; }

    public Failure Failure { get; set; }

    /// <summary>Whether time acts on this row. A forcing of strength 0, or on accumulators alone, does not.</summary>
    public bool IsForced { get; set; }

    public Obstacle Obstacle { get; set; }

    public double EndTime { get; set; }

    public double[] Final { get; } = new double[count];

    public double[] Outputs { get; } = new double[outputs];

    public double Period { get; set; }

    public double PeaksPerPeriod { get; set; }

    /// <summary>The search that showed the row to be periodic. Defined only with <see cref="Period"/>.</summary>
    public Returns? PeriodShownBy { get; set; }

    /// <summary>Defined only with <see cref="Period"/>.</summary>
    public double[] Lag { get; } = new double[count];

    /// <summary>Whether each state is held at 0, since extinction has removed it.</summary>
    public bool[] IsRemoved { get; } = new bool[count];

    /// <summary>Defined only with <see cref="Spectrum"/>, and NaN for a running total.</summary>
    public double[] Equilibrium { get; } = new double[count];

    public Spectrum? Spectrum { get; set; }

    public double Lyapunov { get; set; }

    /// <summary>Forgets the last row, and takes over what a new one's kernel has already settled.</summary>
    public void Begin(MeasuredRow row)
    {
        EndTime = row.EndTime;
        row.Final.CopyTo(Final.AsSpan());
        Period = double.NaN;
        PeaksPerPeriod = double.NaN;
        Lyapunov = double.NaN;
        Spectrum = null;
        Failure = Failure.None;
        Obstacle = Obstacle.None;
    }

    /// <summary>Takes over what the rules made of another window of the same row.</summary>
    public void CopyAttractor(RowVerdict other)
    {
        Regime = other.Regime;
        Period = other.Period;
        PeaksPerPeriod = other.PeaksPerPeriod;
        Spectrum = other.Spectrum;
        Lyapunov = other.Lyapunov;
        other.Lag.CopyTo(Lag.AsSpan());
        other.Equilibrium.CopyTo(Equilibrium.AsSpan());
    }
}
