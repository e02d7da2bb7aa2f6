using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Studies.Sensitivity;

/// <summary>
/// Saltelli's design. Each sample is a pair of independent points, A and B. It is solved at A, at B, and then for each
/// factor at A with that factor taken from B. Each of those has its replicates, one after another.
/// </summary>
/// <remarks>The factors are the axes that vary, and then chance if the model is random.</remarks>
internal sealed class SaltelliSampling : Sampling
{
    /// <summary>A and B, which come before the mixed points.</summary>
    public const int UnmixedPoints = 2;

    public const long DefaultSamples = 4096;

    /// <summary>The factor that stands for all random draws. No parameter can have this name.</summary>
    public const string Chance = "(chance)";

    private readonly Sweep sweep;

    /// <summary>The inputs of the axes that vary.</summary>
    private readonly int[] varying;

    /// <summary>A's value of a factor and B's are neighbouring dimensions.</summary>
    private readonly Design design;

    public SaltelliSampling(Sweep sweep)
    {
        this.sweep = sweep;
        varying = [.. Enumerable.Range(0, sweep.Axes.Count).Where(input => Varies(sweep.Axes[input].Values))];
        RefuseUnsuitable();
        List<string> factors = [.. varying.Select(input => sweep.Axes[input].Column)];
        if (sweep.System.IsRandom)
        {
            factors.Add(Chance);
        }

        Factors = factors;
        Samples = Math.Max(1, sweep.Design.Count ?? DefaultSamples);
        RowCount = Product(Samples, (long)PointsPerSample * sweep.Replicates, new SourceLine(sweep.Name));
        Axis[] axes = [.. varying.SelectMany(input => Enumerable.Repeat(sweep.Axes[input].Values.Scattered(), 2))];
        design = sweep.Design.Kind switch
        {
            DesignKind.Random => new RandomDesign(Samples, axes, sweep.Design.Seed),
            DesignKind.LatinHypercube => new LatinHypercube(Samples, axes, sweep.Design.Seed),

            // Unless it is shifted, Sobol's sequence begins with points at which A and B are the same.
            _ => new Sobol(Samples, axes, sweep.Design.Seed),
        };
    }

    public IReadOnlyList<string> Factors { get; }

    public long Samples { get; }

    public int PointsPerSample => UnmixedPoints + Factors.Count;

    public override long RowCount { get; }

    public override void Fill(int input, ReadOnlySpan<long> rows, Span<double> values)
    {
        bool isKey = input >= sweep.Axes.Count;
        int factor = isKey ? varying.Length : Array.IndexOf(varying, input);
        if (factor < 0)
        {
            values[..rows.Length].Fill(sweep.Axes[input].Values.Middle);
            return;
        }

        long known = -1;
        Span<double> pair = stackalloc double[2];
        for (int i = 0; i < rows.Length; i++)
        {
            (long point, long replicate) = Math.DivRem(rows[i], sweep.Replicates);
            (long sample, long position) = Math.DivRem(point, PointsPerSample);
            int side = position == 1 || position == UnmixedPoints + factor ? 1 : 0;
            if (isKey)
            {
                values[i] = Crossed.KeyPart(sweep.Design.Seed, 2 * sample + side, replicate, input - sweep.Axes.Count);
                continue;
            }

            if (sample != known)
            {
                design.Fill(2 * factor, [sample], pair[..1]);
                design.Fill(2 * factor + 1, [sample], pair[1..]);
                known = sample;
            }

            values[i] = pair[side];
        }
    }

    private static bool Varies(Axis axis) => axis.Range.Low < axis.Range.High;

    private void RefuseUnsuitable()
    {
        if (sweep.Design.HasTable)
        {
            throw new InputException(
                "Sensitivity chooses its own points, so it cannot use a table of them.",
                "Remove sampling.table, and give each parameter a range or a distribution. "
                    + "Or run the table, and draw it with `paramsweep plot --each-parameter`.");
        }

        if (varying.Length == 0)
        {
            throw new InputException(
                "No parameter or start varies.", "Give some a range, as in --set alpha=0.5:2, or a distribution.");
        }

        if (sweep.Design.Kind is DesignKind.Grid or DesignKind.Sobol && 2 * varying.Length > Sobol.MostDimensions)
        {
            throw new InputException(
                $"A Sobol design gives the sensitivity to at most {Sobol.MostDimensions / 2} parameters and starts.",
                "Add --set sampling.design=latin-hypercube.");
        }
    }
}
