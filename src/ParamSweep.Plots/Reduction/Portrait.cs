using ParamSweep.Analysis;
using ParamSweep.Expressions;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots.Reduction;

/// <summary>What a phase portrait shows beside its orbits.</summary>
/// <param name="Low">With <paramref name="High"/>, the range of each state that the picture covers.</param>
/// <param name="Nullclines">For each of two states, segments on which its rate is 0, as x, y, x, y.</param>
internal sealed record Portrait(double[] Low, double[] High, List<FixedPoint> Points, List<double[]>[] Nullclines)
{
    /// <summary>
    /// The search for fixed points doubles with each state, and past this would keep a picture waiting.
    /// </summary>
    private const int MostStates = 5;

    private const int Mesh = 120;

    public static Portrait Of(Sweep sweep, double[] inputs, IReadOnlyList<Orbit> orbits)
    {
        int count = sweep.System.States.Count;
        double[][] values = [.. Enumerable.Range(0, count).Select(i =>
            orbits.SelectMany(orbit => orbit.States[i]).Where(double.IsFinite).DefaultIfEmpty(0).ToArray())];
        (double[] low, double[] high) = ([.. values.Select(all => all.Min())], [.. values.Select(all => all.Max())]);

        // A point much farther off than the orbit is wide would squeeze it into a corner.
        List<FixedPoint> points = sweep.System.IsForced || count > MostStates ? [] : FixedPoints.Find(sweep, inputs);
        points.RemoveAll(point => point.State.Any(double.IsNaN));
        points.RemoveAll(point => point.State.Where((x, i) =>
            Math.Abs(x - (low[i] + high[i]) / 2) > 2 * (high[i] - low[i]) + 1e-9 * Math.Abs(x)).Any());
        for (int i = 0; i < count; i++)
        {
            double[] ends = [low[i], high[i], .. points.Select(point => point.State[i])];
            double margin = 0.06 * Math.Max(ends.Max() - ends.Min(), 1e-3 * ends.Max(Math.Abs) + 1e-300);
            (low[i], high[i]) = (ends.Min() - margin, ends.Max() + margin);
        }

        var rates = new Evaluator([.. sweep.System.States.Select(state => state.Rate)]);
        return new Portrait(
            low, high, points, count == 2 && !sweep.System.IsForced
                ? Zeros(rates, sweep.System.BeforeEvents(inputs), low, high) : []);
    }

    /// <summary>Marches over the two triangles of each cell of a mesh.</summary>
    private static List<double[]>[] Zeros(Evaluator rates, double[] inputs, double[] low, double[] high)
    {
        double[] Node(int i, int j)
        {
            double[] node =
                [double.Lerp(low[0], high[0], (double)i / Mesh), double.Lerp(low[1], high[1], (double)j / Mesh), 0, 0];
            rates.Evaluate(0, node.AsSpan(0, 2), inputs, node.AsSpan(2));
            return node;
        }

        double[][][] mesh = [.. Enumerable.Range(0, Mesh + 1)
            .Select(i => Enumerable.Range(0, Mesh + 1).Select(j => Node(i, j)).ToArray())];
        List<double[]>[] segments = [[], []];
        for (int cell = 0; cell < 4 * Mesh * Mesh; cell++)
        {
            (int rate, int half, int i, int j) = (2 + cell % 2, cell / 2 % 2, cell / 4 % Mesh, cell / 4 / Mesh);
            (double[] a, double[] b, double[] c) = (mesh[i][j], mesh[i + half][j + 1 - half], mesh[i + 1][j + 1]);
            if ((a[rate] < 0 != b[rate] < 0 || b[rate] < 0 != c[rate] < 0)
                && double.IsFinite(a[rate] + b[rate] + c[rate]))
            {
                segments[rate - 2].Add([.. Crossing(a, b, rate), .. Crossing(b, c, rate), .. Crossing(c, a, rate)]);
            }
        }

        return segments;
    }

    private static double[] Crossing(double[] a, double[] b, int rate)
    {
        double share = a[rate] / (a[rate] - b[rate]);
        return a[rate] < 0 == b[rate] < 0 ? [] : [double.Lerp(a[0], b[0], share), double.Lerp(a[1], b[1], share)];
    }
}
