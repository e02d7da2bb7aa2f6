namespace ParamSweep.Plots.Reduction;

/// <summary>An unbroken stretch of a state's equilibrium along one axis, all of one stability.</summary>
/// <param name="Stability">As the column has it: stable, neutral or unstable.</param>
internal sealed record Branch(string Stability, List<double> Places, List<double> Values)
{
    /// <summary>
    /// A change between neighbours that is this many times those beside it is a leap to another equilibrium.
    /// </summary>
    private const double LeapRatio = 5;

    /// <summary>A change under this share of the whole range is too small to see as a leap.</summary>
    private const double LeastLeap = 0.02;

    /// <summary>A cell whose rows' equilibria differ by more than this share of the range has no single one.</summary>
    private const double MostSpread = 0.05;

    /// <summary>None if the result has no equilibria.</summary>
    public static List<Branch> Gather(Selection selection, Bins x, string state)
    {
        string column = $"{state}_equilibrium";
        if (!selection.Has(column) || !selection.Has("stability"))
        {
            return [];
        }

        IReadOnlyList<string> names = selection.Column("stability").Categories;
        Curve[] curves = Curve.Gather(selection, x, [CurveColumns.Of(column), CurveColumns.Of("stability")]);
        double[] values = curves[0].Middle;
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty(0)];
        double range = Math.Max(finite.Max() - finite.Min(), 1e-6 * finite.Max(Math.Abs));
        List<Branch> branches = [];
        Branch? branch = null;
        for (int cell = 0; cell < x.Count; cell++)
        {
            bool isSingle = curves[0].High[cell] - curves[0].Low[cell] <= MostSpread * range;
            if (!isSingle || double.IsNaN(curves[1].Middle[cell]))
            {
                branch = null;
                continue;
            }

            string stability = names[(int)Math.Round(curves[1].Middle[cell])];
            if (branch is null || IsLeap(values, cell, range))
            {
                branch = new Branch(stability, [], []);
                branches.Add(branch);
            }
            else if (branch.Stability != stability)
            {
                // The two stretches meet half way between the cells.
                branch.Places.Add(x.Centre(cell) - x.Width / 2);
                branch.Values.Add((values[cell - 1] + values[cell]) / 2);
                branch = new Branch(stability, [branch.Places[^1]], [branch.Values[^1]]);
                branches.Add(branch);
            }

            branch.Places.Add(x.Centre(cell));
            branch.Values.Add(values[cell]);
        }

        return branches;
    }

    private static bool IsLeap(double[] values, int cell, double range)
    {
        double ChangeInto(int i) => i > 0 && i < values.Length ? Math.Abs(values[i] - values[i - 1]) : double.NaN;
        double beside = double.MinNumber(ChangeInto(cell - 1), ChangeInto(cell + 1));
        return ChangeInto(cell) > LeastLeap * range && ChangeInto(cell) > LeapRatio * beside;
    }
}
