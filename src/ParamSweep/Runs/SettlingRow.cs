using ParamSweep.Analysis.Settling;
using ParamSweep.Kernels;

namespace ParamSweep.Runs;

/// <summary>What a row's present leg is for.</summary>
internal enum LegPurpose
{
    /// <summary>A window that is to be judged.</summary>
    Search,

    /// <summary>The row has its verdict, and this last window measures the attractor.</summary>
    Close,

    /// <summary>
    /// The row was found periodic only at the end. It goes over that window again, as far as its last periods.
    /// </summary>
    Retrace,

    /// <summary>It measures one of those periods.</summary>
    Measure,

    /// <summary>Having those summaries, it runs out the time that is left.</summary>
    RunOut,
}

/// <summary>Where one row stands in a <see cref="SettlingLoop"/>. One object serves row after row.</summary>
internal sealed class SettlingRow(int stateCount)
{
    /// <summary>The row's place among those that the loop was given.</summary>
    public int Place { get; set; }

    public Outlook Outlook { get; set; }

    public Leg Leg { get; set; }

    public LegPurpose Purpose { get; set; }

    public RowHistory History { get; } = new(stateCount);

    /// <summary>The summaries of a <see cref="LegPurpose.Measure"/>, until the row ends.</summary>
    public double[]? Summaries { get; set; }
}
