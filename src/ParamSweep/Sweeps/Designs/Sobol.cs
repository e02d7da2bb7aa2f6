using System.Globalization;
using System.Numerics;

namespace ParamSweep.Sweeps.Designs;

/// <summary>
/// Sobol's sequence in Gray-code order. The default seed gives it as published; others shift its digits.
/// </summary>
internal sealed class Sobol : Design
{
    public const int MostDimensions = 128;
    public const int Bits = 52;

    private readonly ulong[][] directions;
    private readonly ulong[] shifts;

    public Sobol(long count, IReadOnlyList<Axis> axes, ulong? seed)
        : base(count, axes)
    {
        // The first dimension is van der Corput's sequence, which needs no line of the table.
        ulong[] first = [.. Enumerable.Range(0, Bits).Select(bit => 1UL << (Bits - 1 - bit))];
        directions = [first, .. TableLines().Take(axes.Count - 1).Select(Directions)];
        shifts = [.. axes.Select((axis, dimension) => Shift(axis, dimension, seed))];
    }

    public override double Share(int dimension, long point)
    {
        ulong value = shifts[dimension];
        for (long gray = point ^ (point >> 1); gray != 0; gray &= gray - 1)
        {
            value ^= directions[dimension][BitOperations.TrailingZeroCount(gray)];
        }

        return Math.ScaleB(value, -Bits);
    }

    private static IEnumerable<string> TableLines()
    {
        using var table = new StreamReader(typeof(Sobol).Assembly.GetManifestResourceStream("sobol.txt")!);
        return table.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries).Where(line => line is [not '#', ..]);
    }

    /// <summary>A dimension's direction numbers, by Bratley and Fox's recurrence.</summary>
    /// <param name="line">A primitive polynomial, then as many initial numbers as its degree.</param>
    private static ulong[] Directions(string line)
    {
        ulong[] numbers = [.. line.Split(' ').Select(word => ulong.Parse(word, CultureInfo.InvariantCulture))];
        ulong polynomial = numbers[0];
        int degree = numbers.Length - 1;
        ulong[] v = new ulong[Bits];
        for (int i = 0; i < degree; i++)
        {
            v[i] = numbers[i + 1] << (Bits - 1 - i);
        }

        for (int i = degree; i < Bits; i++)
        {
            v[i] = v[i - degree] >> degree;
            for (int back = 1; back <= degree; back++)
            {
                ulong coefficient = (polynomial >> (degree - back)) & 1;
                v[i] ^= coefficient * v[i - back];
            }
        }

        return v;
    }

    private ulong Shift(Axis axis, int dimension, ulong? seed)
    {
        if (seed is { } given)
        {
            return Hash.Of(given, dimension) >> (64 - Bits);
        }

        // The sequence begins at 0, where a bell curve has no value, so there each point moves to its cell's middle.
        return axis.IsDrawn ? 1UL << Math.Max(0, Bits - 1 - IndexBits) : 0;
    }
}
