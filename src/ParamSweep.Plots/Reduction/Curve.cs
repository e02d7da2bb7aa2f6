namespace ParamSweep.Plots.Reduction;

/// <summary>A column's mean along one axis, within the least and greatest values of two others. NaN is a gap.</summary>
internal sealed record Curve(string Name, double[] Middle, double[] Low, double[] High)
{
    /// <param name="columns">Each curve's name, then the columns of its middle, its low and its high.</param>
    public static Curve[] Gather(Selection selection, Bins x, IReadOnlyList<string[]> columns)
    {
        double[] Nulls() => [.. Enumerable.Repeat(double.NaN, x.Count)];
        Curve[] curves = [.. columns.Select(names => new Curve(names[0], new double[x.Count], Nulls(), Nulls()))];
        int[][] counts = [.. columns.Select(_ => new int[x.Count])];
        selection.Scan([x.Column, .. columns.SelectMany(names => names[1..])], (_, values) =>
        {
            int cell = x.CellOf(values[0]);
            for (int k = 0; cell >= 0 && k < curves.Length; k++)
            {
                if (!double.IsNaN(values[3 * k + 1]))
                {
                    counts[k][cell]++;
                    curves[k].Middle[cell] += values[3 * k + 1];
                    curves[k].Low[cell] = double.MinNumber(curves[k].Low[cell], values[3 * k + 2]);
                    curves[k].High[cell] = double.MaxNumber(curves[k].High[cell], values[3 * k + 3]);
                }
            }
        });
        return [.. curves.Select(
            (curve, k) => curve with { Middle = [.. curve.Middle.Zip(counts[k], (sum, n) => sum / n)] })];
    }
}
