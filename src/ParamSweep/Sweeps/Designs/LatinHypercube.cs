namespace ParamSweep.Sweeps.Designs;

/// <summary>One point in each of as many equal strata of every axis, at a random place in it.</summary>
internal sealed class LatinHypercube(long count, IReadOnlyList<Axis> axes, ulong seed) : Design(count, axes)
{
    private const int Rounds = 8;

    public override double Share(int dimension, long point)
    {
        // The network permutes the numbers below a power of 4. Applying it until it lands below the count, which is
        // called cycle walking, permutes the strata with nothing stored.
        ulong key = Hash.Of(seed, dimension);
        long stratum = point;
        do
        {
            stratum = Feistel(stratum, key);
        }
        while (stratum >= Count);
        return (stratum + Hash.Share(Hash.Of(key, point))) / Count;
    }

    private long Feistel(long number, ulong key)
    {
        int halfBits = (IndexBits + 1) / 2;
        long mask = (1L << halfBits) - 1;
        long left = number >> halfBits;
        long right = number & mask;
        for (int round = 0; round < Rounds; round++)
        {
            ulong roundKey = Hash.Of(key, -2 - round);
            long mixed = left ^ ((long)Hash.Of(roundKey, right) & mask);
            left = right;
            right = mixed;
        }

        return left << halfBits | right;
    }
}
