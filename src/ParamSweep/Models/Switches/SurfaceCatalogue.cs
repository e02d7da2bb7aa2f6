using ParamSweep.Expressions;

namespace ParamSweep.Models.Switches;

/// <summary>
/// Lists a model's switching surfaces, each once: <c>x > c</c>, <c>heav(c - x)</c> and <c>sign(x - c)</c> share one.
/// Two arguments mark the same surface if their values at a few arbitrary points are in one ratio.
/// </summary>
/// <param name="firstMode">Where the modes begin among the values that follow a row's inputs.</param>
internal sealed class SurfaceCatalogue(int firstMode)
{
    private const int Samples = 6;

    /// <summary>Ratios that differ by less than this differ by rounding.</summary>
    private const double SameRatio = 1e-12;

    private readonly List<Surface> surfaces = [];
    private readonly List<double[]> fingerprints = [];
    private readonly Dictionary<(Operation, int), double[]> leaves = [];
    private readonly ArbitraryNumbers random = new();

    /// <summary>In an order in which an argument holds only the modes of earlier surfaces.</summary>
    public IReadOnlyList<Surface> Surfaces => surfaces;

    /// <summary>Lists a surface of another catalogue, with the mode that it has there.</summary>
    public void Adopt(Surface surface)
    {
        surfaces.Add(surface);
        fingerprints.Add(Fingerprint(surface.Argument));
    }

    /// <summary>The sign of an argument, as the row remembers it.</summary>
    public Expr SignOf(Expr argument)
    {
        double[] fingerprint = Fingerprint(argument);
        for (int k = 0; k < surfaces.Count; k++)
        {
            if (!surfaces[k].IsStaircase && Ratio(fingerprint, fingerprints[k]) is { } ratio)
            {
                return ratio > 0 ? surfaces[k].Mode : -surfaces[k].Mode;
            }
        }

        return Add(argument, fingerprint, isStaircase: false);
    }

    /// <summary>The floor of an argument, as the row remembers it.</summary>
    public Expr FloorOf(Expr argument)
    {
        double[] fingerprint = Fingerprint(argument);
        for (int k = 0; k < surfaces.Count; k++)
        {
            if (surfaces[k].IsStaircase && Math.Abs((Ratio(fingerprint, fingerprints[k]) ?? 0) - 1) < SameRatio)
            {
                return surfaces[k].Mode;
            }
        }

        return Add(argument, fingerprint, isStaircase: true);
    }

    /// <summary>Whether an argument is a multiple of the time, and so is 0 at the start alone.</summary>
    public bool IsMultipleOfTime(Expr argument)
    {
        Expr atStart = Expr.Substitute([argument], leaf => leaf.Operation == Operation.Time ? 0 : leaf)[0];
        Expr slope = Derivative.Of([argument], leaf => leaf.Operation == Operation.Time ? 1 : 0)[0];
        return !slope.IsContinuous && Array.TrueForAll(Fingerprint(atStart), value => value == 0);
    }

    private static double? Ratio(double[] values, double[] others)
    {
        double ratio = values[0] / others[0];
        for (int sample = 0; sample < Samples; sample++)
        {
            if (!(Math.Abs(values[sample] / others[sample] - ratio) < SameRatio * Math.Abs(ratio)))
            {
                return null;
            }
        }

        return ratio;
    }

    private Expr Add(Expr argument, double[] fingerprint, bool isStaircase)
    {
        int place = firstMode + 2 * surfaces.Count;
        surfaces.Add(new Surface(argument, isStaircase, Expr.Changing(place), Expr.Changing(place + 1)));
        fingerprints.Add(fingerprint);
        return surfaces[^1].Mode;
    }

    private double[] Fingerprint(Expr argument) => Expr.Fold<double[]>([argument], Sample)[0];

    /// <summary>
    /// A choice is sampled as a blend of its branches, so that both count even if the samples would all take one. For
    /// the same reason, whatever else has a flat stretch is replaced by something that has none.
    /// </summary>
    private double[] Sample(Expr node, double[][] operands)
    {
        if (operands.Length == 0 && !node.IsConstant)
        {
            double[] draws = [.. Enumerable.Range(0, Samples).Select(_ => random.Next() + 0.5)];
            leaves.TryAdd((node.Operation, node.Index), draws);
            return leaves[(node.Operation, node.Index)];
        }

        double[] values = new double[Samples];
        for (int sample = 0; sample < Samples; sample++)
        {
            double a = node.IsConstant ? node.Value : operands[0][sample];
            double b = node.IsConstant ? node.Value : operands[^1][sample];
            values[sample] = node.Operation switch
            {
                Operation.Constant => a,
                Operation.If => Math.Sin(a) * operands[1][sample] + Math.Cos(a) * b,
                Operation.Add or Operation.Subtract or Operation.Multiply or Operation.Divide or Operation.Negate =>
                    Evaluator.Compute(node.Operation, a, b),
                _ => Math.Sin((int)node.Operation + a + Math.E * b),
            };
        }

        return values;
    }
}
