using ParamSweep.Analysis.Equilibria;
using ParamSweep.Analysis.Measured;
using ParamSweep.Compiler;

namespace ParamSweep.Analysis;

/// <summary>
/// All that a row's result columns are made of, whether the verdict program or the host judged it. NaN stands for what
/// is undefined.
/// </summary>
/// <param name="extinctions">Null unless extinction is tracked.</param>
internal sealed class Findings(KernelOutputs measured, Extinctions? extinctions, int outputCount)
{
    public KernelOutputs Measured => measured;

    public Extinctions? Extinctions => extinctions;

    /// <summary>The number of a <see cref="Analysis.Regime"/>.</summary>
    public Real Regime { get; set; }

    /// <summary>The number of a <see cref="Kernels.Failure"/>.</summary>
    public Real Failure { get; set; }

    public Real EndTime { get; set; }

    public Real[] Final { get; } = new Real[measured.StateCount];

    public Real[] Outputs { get; } = new Real[outputCount];

    /// <summary>The values that observers give directly, in the order of their columns.</summary>
    public Real[] Summaries { get; } = new Real[measured.SummaryCount];

    public Real Period { get; set; }

    /// <summary>Like the lags, defined only with <see cref="Period"/>.</summary>
    public Real PeaksPerPeriod { get; set; }

    public Real[] Lag { get; } = new Real[measured.StateCount];

    /// <summary>Defined only with <see cref="Eigenvalues"/>.</summary>
    public Real[] Equilibrium { get; } = new Real[measured.StateCount];

    public Eigenvalues Eigenvalues { get; set; }

    public Real Lyapunov { get; set; }

    public Flag Is(Regime regime) => Regime.Is((int)regime);
}
