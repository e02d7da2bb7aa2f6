namespace ParamSweep.Plots.Reduction;

/// <summary>The columns that give a curve its middle, and the two sides of its band.</summary>
internal sealed record CurveColumns(string Name, string Middle, string Low, string High)
{
    public static CurveColumns Of(string column) => new(column, column, column, column);

    /// <summary>A state's mean, within its least and greatest values.</summary>
    public static CurveColumns RangeOf(string state) => new(state, $"{state}_mean", $"{state}_min", $"{state}_max");
}

/// <summary>A column's mean along one axis, within the least and greatest values of two others. NaN is a gap.</summary>
internal sealed record Curve(string Name, double[] Middle, double[] Low, double[] High)
{
    public bool HasBand => !Low.SequenceEqual(High);

    public Curve WithoutBand => this with { Low = Middle, High = Middle };

    /// <summary>A boolean gives its share of the rows, and a misfit its least. Neither has a band.</summary>
    public static Curve Of(Selection selection, Bins x, string column)
    {
        Curve curve = Gather(selection, x, [CurveColumns.Of(column)])[0];
        if (column == Selection.Misfit)
        {
            return curve with { Middle = curve.Low, High = curve.Low };
        }

        return selection.Column(column).Type == Results.ColumnType.Flag ? curve.WithoutBand : curve;
    }

    public static Curve[] Gather(Selection selection, Bins x, IReadOnlyList<CurveColumns> columns)
    {
        double[] Nulls() => [.. Enumerable.Repeat(double.NaN, x.Count)];
        Curve[] curves = [.. columns.Select(each => new Curve(each.Name, new double[x.Count], Nulls(), Nulls()))];
        int[][] counts = [.. columns.Select(_ => new int[x.Count])];
        bool[] hidesBroken = [.. columns.Select(each => selection.HidesBrokenRows(each.Middle))];
        string[] read = [x.Column, .. columns.SelectMany(each => new[] { each.Middle, each.Low, each.High })];
        selection.ScanWithTrouble(read, (_, values, trouble) =>
        {
            int cell = x.CellOf(values[0]);
            for (int k = 0; cell >= 0 && k < curves.Length; k++)
            {
                bool isHidden = hidesBroken[k] && trouble >= Trouble.Diverged;
                if (!isHidden && !double.IsNaN(values[3 * k + 1]))
                {
                    counts[k][cell]++;
                    curves[k].Middle[cell] += values[3 * k + 1];
                    curves[k].Low[cell] = double.MinNumber(curves[k].Low[cell], values[3 * k + 2]);
                    curves[k].High[cell] = double.MaxNumber(curves[k].High[cell], values[3 * k + 3]);
                }
            }
        });
        for (int k = 0; k < curves.Length; k++)
        {
            for (int cell = 0; cell < x.Count; cell++)
            {
                curves[k].Middle[cell] /= counts[k][cell];
            }
        }

        return curves;
    }
}
