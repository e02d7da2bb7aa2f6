using ParamSweep.Compiler;
using ParamSweep.Expressions;
using ParamSweep.Kernels.Control;

namespace ParamSweep.Kernels.Events;

/// <summary>
/// Holds the piece of a measured series that a row is in. Each reading is a stop time, at which the next piece is
/// loaded, so a step searches for nothing and its rates are smooth.
/// </summary>
internal sealed class SeriesCursor
{
    private readonly MeasuredSeries series;
    private readonly Func<Integer, Real> times;
    private readonly Func<Integer, Real>[] tables;
    private readonly Counter piece;
    private readonly Variable laps;
    private readonly Variable start;
    private readonly Variables coefficients;

    public SeriesCursor(MeasuredSeries series)
    {
        this.series = series;
        times = Tracer.Current.Table(series.Times);
        tables = [.. series.Coefficients.Select(Tracer.Current.Table)];
        (int first, double firstLaps) = series.Locate(0);
        double offset = firstLaps * (series.Period ?? 0);
        piece = new Counter(first);
        laps = new Variable(firstLaps);
        start = new Variable(series.Times[first] + offset);
        Next = new Variable(series.Times[first + 1] + offset);
        coefficients = new Variables(Reals.Of(tables.Length, power => series.Coefficients[power][first]));
        Tracer.Current.Series[series.Position] = At;
    }

    /// <summary>The time of the next reading.</summary>
    public Variable Next { get; }

    /// <summary>Moves on to the next piece, if the stop that the row has reached is its reading.</summary>
    public void MoveOnIfDue(StopTimes stopTimes) => Flag.When(stopTimes.IsDue(Next), MoveOn);

    /// <param name="order">Which derivative; 0 for the value.</param>
    private Real At(Real time, int order)
    {
        Real elapsed = time - start;
        Real Term(int power) => MeasuredSeries.FallingFactorial(power, order) * coefficients[power].Value;
        Real sum = Term(series.Degree);
        for (int power = series.Degree - 1; power >= order; power--)
        {
            sum = sum * elapsed + Term(power);
        }

        // Rounding must not take rainfall below 0.
        bool mayOvershoot = order == 0 && series.Degree > 0;
        return mayOvershoot ? Real.Min(Real.Max(sum, series.Least), series.Greatest) : sum;
    }

    private void MoveOn()
    {
        piece.Value += 1;
        Real offset = 0;
        if (series.Period is { } period)
        {
            Flag isLapOver = piece.Value.Is(series.PieceCount);
            piece.Value = Integer.If(isLapOver, 0, piece.Value);
            laps.Value += Real.If(isLapOver, 1, 0);
            offset = laps.Value * period;
        }

        start.Value = Next;
        Next.Value = times(piece.Value + 1) + offset;
        coefficients.Value = new Reals(tables.Select(table => table(piece.Value)));
    }
}
