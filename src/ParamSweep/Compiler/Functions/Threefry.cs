namespace ParamSweep.Compiler.Functions;

/// <summary>
/// Salmon, Moraes, Dror and Shaw's Threefry-2x32: random bits from a key and a counter, by additions, rotations and
/// exclusive ors of 32-bit words. Every back end and precision therefore draws the same.
/// </summary>
internal sealed class Threefry(Integer key0, Integer key1, int rounds = Threefry.UsualRounds)
{
    /// <summary>Its authors find no statistical flaw from this many rounds up. The usual count adds a margin.</summary>
    public const int FewestRounds = 13;

    private const int UsualRounds = 20;
    private const long Parity = 0x1BD11BDA;

    private static readonly int[] Rotations = [13, 15, 26, 6, 17, 29, 16, 24];

    /// <summary>The generator whose key is given as four whole numbers of 16 bits.</summary>
    public static Threefry Keyed(IReadOnlyList<Real> parts, int rounds = UsualRounds) => new(
        Floats.ToInteger(parts[0]) | (Floats.ToInteger(parts[1]) << 16),
        Floats.ToInteger(parts[2]) | (Floats.ToInteger(parts[3]) << 16),
        rounds);

    /// <summary>A uniform number in (0, 1). Single precision has its leading digits.</summary>
    public Real Uniform(Integer counter, long stream)
    {
        (Integer high, Integer low) = Bits(counter, stream);
        return NumberFormat.Current.IsSingle
            ? ((high >>> 9).ToReal + 0.5) * Math.ScaleB(1, -23)
            : (((high << 20) | (low >>> 12)).ToReal + 0.5) * Math.ScaleB(1, -52);
    }

    public (Integer First, Integer Second) Bits(Integer counter0, Integer counter1)
    {
        Integer[] keys = [key0, key1, key0 ^ key1 ^ Parity];
        (Integer a, Integer b) = (counter0 + key0, Word(counter1 + key1));
        for (int round = 0; round < rounds; round++)
        {
            a += b;
            b = ((b << Rotations[round % 8]) | (b >>> (32 - Rotations[round % 8]))) ^ a;
            if (round % 4 == 3)
            {
                int injection = round / 4 + 1;
                (a, b) = (a + keys[injection % 3], b + (keys[(injection + 1) % 3] + injection));
            }

            b = Word(b);
        }

        return (Word(a), b);
    }

    private static Integer Word(Integer value) => NumberFormat.Current.IsSingle ? value : value & uint.MaxValue;
}
