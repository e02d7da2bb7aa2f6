namespace ParamSweep.Results;

/// <summary>The rows from <paramref name="First"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct RowRange(long First, long End)
{
    public static RowRange All => new(0, long.MaxValue);

    public long Count => End - First;

    public bool Overlaps(RowRange other) => First < other.End && other.First < End;

    /// <summary>What is left of this range without the others, which must be in order of their first rows.</summary>
    public List<RowRange> Without(IEnumerable<RowRange> others)
    {
        List<RowRange> gaps = [];
        long reached = First;
        foreach (RowRange other in others.Append(new RowRange(End, End)))
        {
            if (Math.Min(other.First, End) > reached)
            {
                gaps.Add(new RowRange(reached, Math.Min(other.First, End)));
            }

            reached = Math.Max(reached, other.End);
        }

        return gaps;
    }
}
