using MathNet.Numerics.Random;

namespace ParamSweep;

/// <summary>
/// Numbers scattered between 0 and 1, which are the same in every run. They come from a sequence, since making any of
/// Math.NET's generators, even with a seed, loads OpenSSL, and ends the process on a Linux that lacks it.
/// </summary>
internal sealed class ArbitraryNumbers
{
    private readonly IEnumerator<double> sequence = Mcg59.DoubleSequence(seed: 1).GetEnumerator();

    public double Next()
    {
        sequence.MoveNext();
        return sequence.Current;
    }
}
