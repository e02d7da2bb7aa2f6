using ParamSweep.Analysis.Measured;

namespace ParamSweep.Analysis.Settling;

/// <summary>What is remembered of a row's last window, to compare the next with.</summary>
internal sealed class RowHistory(int stateCount)
{
    /// <summary>What the rules made of that window. Its regime is unsettled before the first.</summary>
    public RowVerdict Verdict { get; } = new(stateCount, outputs: 0);

    public bool IsEmpty { get; private set; }

    /// <summary>Each state's range in the second half of that window.</summary>
    public Interval[] Range { get; } = new Interval[stateCount];

    /// <summary>The range in the second half of the present window.</summary>
    public static Interval LateRange(MeasuredRow row, int state)
    {
        LateRange late = row.Kernel.LateRange;
        double low = row.Final[state];
        double high = low;
        if (late.IsMeasured)
        {
            low = Math.Min(low, late.Low(state).Known);
            high = Math.Max(high, late.High(state).Known);
        }

        return new Interval(low, high);
    }

    public void Clear()
    {
        Verdict.Regime = Regime.Unsettled;
        Verdict.Lyapunov = double.NaN;
        IsEmpty = true;
        Array.Fill(Range, Interval.Whole);
    }

    public void Remember(MeasuredRow row, RowVerdict verdict)
    {
        IsEmpty = false;
        Verdict.CopyAttractor(verdict);
        for (int i = 0; i < Range.Length; i++)
        {
            Range[i] = LateRange(row, i);
        }
    }
}
