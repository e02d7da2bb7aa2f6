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
        using var table = new StreamReader(typeof(Sobol).Assembly.GetManifestResourceStream("sobol.txt")!);
        directions =
        [
            [.. Enumerable.Range(0, Bits).Select(bit => 1UL << (Bits - 1 - bit))],
            .. table.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries).Where(line => line is [not '#', ..])
                .Take(axes.Count - 1)
                .Select(line =>
                    Directions([.. line.Split(' ').Select(word => ulong.Parse(word, CultureInfo.InvariantCulture))])),
        ];

        // The sequence begins at 0, where a bell curve has no value, so there each point moves to its cell's middle.
        shifts = [.. axes.Select((axis, i) => seed is { } given ? Hash.Of(given, i) >> (64 - Bits)
            : axis.IsDrawn ? 1UL << Math.Max(0, Bits - 1 - IndexBits) : 0)];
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

    /// <param name="line">A polynomial, then as many first numbers as its degree.</param>
    private static ulong[] Directions(ulong[] line)
    {
        (ulong[] v, int degree) = (new ulong[Bits], line.Length - 1);
        for (int i = 0; i < Bits; i++)
        {
            v[i] = i < degree ? line[i + 1] << (Bits - 1 - i) : v[i - degree] >> degree;
            for (int back = 1; i >= degree && back <= degree; back++)
            {
                v[i] ^= (line[0] >> (degree - back) & 1) * v[i - back];
            }
        }

        return v;
    }
}
