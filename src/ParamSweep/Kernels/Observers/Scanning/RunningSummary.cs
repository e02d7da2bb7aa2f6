using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Sweeps;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Observers.Scanning;

/// <summary>One state's or output's extremes, mean and spread over the window, gathered panel by panel.</summary>
/// <param name="smooth">Its formula between surfaces.</param>
/// <param name="atPoint">Its formula at a single point.</param>
internal sealed class RunningSummary(string name, Expr smooth, Expr atPoint)
{
    /// <summary>A value that is small beside its range is followed closely, down to this share of the range.</summary>
    private const double FinestShare = 1e-3;

    /// <summary>Only a pole leaves an error of this share of the value in the narrowest of panels.</summary>
    private const double PoleError = 0.01;

    private readonly Variable low = new(double.PositiveInfinity);
    private readonly Variable high = new(double.NegativeInfinity);
    private readonly Variable lowTime = new(0);
    private readonly Variable highTime = new(0);
    private readonly Variable isUndefined = new(0);
    private readonly CompensatedSum integral = new();

    /// <summary>The integral of the squared distance from the mean.</summary>
    private readonly CompensatedSum squares = new();

    public Expr Smooth => smooth;

    public Expr AtPoint => atPoint;

    /// <summary>The curve's error, as a multiple of what is allowed.</summary>
    public Real Coarseness(PanelCurve curve, double tolerance)
    {
        Real range = Max(high.Value - low, 0);
        Real scale = Max(curve.Variation, Clamp(curve.Size, FinestShare * range, range));
        return If(isUndefined.Value > 0, 0, curve.Error / (tolerance * scale + curve.Noise));
    }

    public void Include(Real value, Real time)
    {
        isUndefined.Value = If(value.IsFinite, isUndefined, 1);
        lowTime.Value = If(value < low, time, lowTime);
        low.Value = If(value < low, value, low);
        highTime.Value = If(value > high, time, highTime);
        high.Value = If(value > high, value, high);
    }

    /// <param name="covered">The time that the earlier panels cover.</param>
    /// <param name="isNarrow">Whether the panel is about as narrow as any can be.</param>
    public void Add(Panel panel, PanelCurve curve, Real covered, Flag isNarrow)
    {
        Flag isRecord = curve.Size >= 0.5 * Max(Abs(low), Abs(high));
        Flag hasPole = isNarrow & isRecord & curve.SwellsWithin & (curve.Error > PoleError * curve.Size);
        isUndefined.Value = If(curve.Size.IsFinite & !hasPole, isUndefined, 1);

        Include(curve.First, panel.TimeAt(0));
        IncludeTurn(panel, curve, curve.Turn(1));
        IncludeTurn(panel, curve, curve.Turn(-1));
        Include(curve.Last, panel.TimeAt(1));

        // Chan's update joins two stretches' squares without subtracting large sums.
        Real duration = panel.Duration;
        Real shift = curve.Mean - integral.Value / covered;
        Real between = If(covered > 0, shift * shift * (covered / (covered + duration)), 0);
        squares.Add(duration * (curve.Variance + between));
        integral.Add(duration * curve.Mean);
    }

    /// <param name="hasRange">Whether the range columns are among them.</param>
    /// <param name="covered">The length of the window; NaN if it was not covered.</param>
    public IEnumerable<(string Column, Real Value)> Columns(SummarySettings wanted, bool hasRange, Real covered)
    {
        List<(string Suffix, Real Value)> columns = [];
        Real amplitude = high.Value - low;
        if (hasRange)
        {
            Real mean = Clamp(integral.Value / covered, low, high);
            columns.AddRange([("min", low), ("max", high), ("mean", mean), ("amplitude", amplitude)]);
        }

        if (wanted.Spread)
        {
            // The spread of a constant is exactly 0, where the sums would leave rounding.
            columns.Add(("sd", If(amplitude > 0, Sqrt(squares.Value / covered), 0)));
        }

        if (wanted.Timing)
        {
            columns.AddRange([("min_time", lowTime), ("max_time", highTime)]);
        }

        Flag isKnown = (covered > 0) & isUndefined.Value.Is(0);
        return columns.ConvertAll(column => ($"{name}_{column.Suffix}", If(isKnown, column.Value, double.NaN)));
    }

    /// <summary>The curve gives the place, and the formula itself the value, so that a square stays positive.</summary>
    private void IncludeTurn(Panel panel, PanelCurve curve, Real turn) => Flag.When(PanelCurve.IsWithin(turn), () =>
    {
        Real position = curve.Sharpen(turn);
        Include(panel.Evaluate([smooth], position)[0], panel.TimeAt(position));
    });
}
