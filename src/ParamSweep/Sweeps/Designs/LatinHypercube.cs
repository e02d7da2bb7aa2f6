namespace ParamSweep.Sweeps.Designs;

/// <summary>One point in each of as many equal strata of every axis, at a random place in it.</summary>
internal sealed class LatinHypercube(long count, IReadOnlyList<Axis> axes, ulong seed) : Design(count, axes)
{
    private const int Rounds = 8;

    public override double Share(int dimension, long point)
    {
        // A Feistel network shuffles the numbers below a power of 4. Applying it until it lands below the count
        // shuffles those, with nothing stored.
        ulong key = Hash.Of(seed, dimension);
        int half = (IndexBits + 1) / 2;
        long stratum = point;
        do
        {
            (long left, long right) = (stratum >> half, stratum & ((1L << half) - 1));
            for (int round = 0; round < Rounds; round++)
            {
                (left, right) = (right, left ^ (long)(Hash.Of(Hash.Of(key, -2 - round), right) & ((1UL << half) - 1)));
            }

            stratum = left << half | right;
        }
        while (stratum >= Count);
        return (stratum + Hash.Share(Hash.Of(key, point))) / Count;
    }
}
