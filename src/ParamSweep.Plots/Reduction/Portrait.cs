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

    private static List<double[]>[] Zeros(Evaluator rates, double[] inputs, double[] low, double[] high)
    {
        const int Nodes = Mesh + 1;
        double Along(int state, double node) => double.Lerp(low[state], high[state], node / Mesh);
        double[][] values = [new double[Nodes * Nodes], new double[Nodes * Nodes]];
        double[] found = new double[2];
        for (int node = 0; node < Nodes * Nodes; node++)
        {
            rates.Evaluate(0, [Along(0, node % Nodes), Along(1, node / Nodes)], inputs, found);
            values[0][node] = found[0];
            values[1][node] = found[1];
        }

        List<double[]> Segments(double[] rate) =>
        [
            .. from line in Contours.Trace(rate, Nodes, level: 0)
               from ends in line.Zip(line.Skip(1))
               select new[]
               {
                   Along(0, ends.First.X), Along(1, ends.First.Y), Along(0, ends.Second.X), Along(1, ends.Second.Y),
               },
        ];
        return Array.ConvertAll(values, Segments);
    }
}
