namespace ParamSweep.Analysis.Measured;

/// <summary>How far a row swung in the last two quarters of its window.</summary>
internal sealed class LateRange(int stateCount)
{
    /// <summary>False if the sweep has no summary that watches turns. Neither quarter then has any.</summary>
    public bool IsMeasured { get; set; }

    public Quarter Third { get; } = new(stateCount);

    public Quarter Last { get; } = new(stateCount);

    /// <summary>Whether some state turned in each of the two quarters, so that they can be compared.</summary>
    public bool TurnedInBoth => Third.HasTurns && Last.HasTurns;

    /// <summary>A state's greatest distance from a level at the turns of each quarter; 0 if there were none.</summary>
    public (double Earlier, double Later) Distance(int state, double level) =>
        (Third.Distance(state, level), Last.Distance(state, level));

    /// <summary>Each state's range over the steps of one quarter in which some state turned.</summary>
    internal sealed class Quarter(int stateCount)
    {
        public bool HasTurns { get; set; }

        public double[] Low { get; } = new double[stateCount];

        public double[] High { get; } = new double[stateCount];

        public double Distance(int state, double level) =>
            HasTurns ? Math.Max(High[state] - level, level - Low[state]) : 0;
    }
}
