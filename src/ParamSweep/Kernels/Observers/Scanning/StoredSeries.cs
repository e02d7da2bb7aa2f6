using ParamSweep.Compiler;
using ParamSweep.Expressions;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>
/// The piece of a measured series that a stored step lies in. The row may have moved on to the next piece by the time
/// that the step is scanned.
/// </summary>
internal sealed class StoredSeries(MeasuredSeries series)
{
    private readonly Func<Real, int, Real> live = Tracer.Current.Series[series.Position];
    private readonly Variable start = new(0);

    /// <summary>The value at the step's start, and then each derivative there.</summary>
    private readonly Variables derivatives = Variables.Zeros(series.Degree + 1);

    public void Store(Real time)
    {
        start.Value = time;
        derivatives.Value = Reals.Of(derivatives.Count, order => live(time, order));
    }

    /// <summary>Has the formulas that are traced from now on read the stored piece.</summary>
    public void StandIn() => Tracer.Current.Series[series.Position] = At;

    public void StandDown() => Tracer.Current.Series[series.Position] = live;

    private Real At(Real time, int order)
    {
        Real sum = derivatives[series.Degree];
        for (int k = series.Degree - 1; k >= order; k--)
        {
            sum = derivatives[k] + sum * (time - start) * (1.0 / (k - order + 1));
        }

        // Rounding must not take rainfall below 0.
        return order == 0 ? Real.Clamp(sum, series.Least, series.Greatest) : sum;
    }
}
