using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Random;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>A fixed point. Its spectrum is null, and it has no eigenvalues, where the Jacobian is undefined.</summary>
internal sealed record FixedPoint(double[] State, double[][] Jacobian, Complex[] Eigenvalues, Spectrum? Spectrum);

/// <summary>Searches for all of one row's fixed points: from many starts, for each set of absent populations.</summary>
internal static class FixedPoints
{
    /// <summary>
    /// With more populations than this there are too many sets, and only the largest and least are tried.
    /// </summary>
    public const int MostPopulations = 10;

    private const int Starts = 80;

    /// <summary>Starts are spread this many decades either side of the model's own.</summary>
    private const int Decades = 3;

    /// <summary>Points this near, relatively, are one.</summary>
    private const double Same = 1e-6;

    public static List<FixedPoint> Find(Sweep sweep, double[] inputs)
    {
        IReadOnlyList<StateEquation> states = sweep.System.States;
        inputs = sweep.System.BeforeEvents(inputs);
        var newton = new Newton(sweep.System);
        double[] units = newton.Units;
        new Evaluator([.. states.Select(state => state.Start)]).Evaluate(0, [], inputs, units);
        double largest = units.Max(Math.Abs);
        units.Select(start => start != 0 ? Math.Abs(start) : largest > 0 ? largest : 1).ToArray().CopyTo(units, 0);

        int[] populations =
            [.. Enumerable.Range(0, states.Count).Where(i => states[i].Kind == StateKind.Multiplicative)];
        var random = new Mcg59(1);
        List<double[]> found = [];
        foreach (int[] absent in Sets(populations))
        {
            Array.Clear(newton.Held);
            Array.ForEach(absent, i => newton.Held[i] = true);
            for (int n = 0; n < (populations.Length > MostPopulations ? 1 : Starts); n++)
            {
                // Where extinction is tracked the states are populations, and negative ones are of no interest.
                double Sign(int i) => n > 0 && (sweep.Extinction is null || states[i].Kind == StateKind.Signed)
                    && random.Next(2) == 0 ? -1 : 1;
                double[] x = [.. units.Select((unit, i) => newton.Held[i] ? 0
                    : Sign(i) * unit * Math.Pow(10, Decades * (2 * random.NextDouble() - 1) * n / Starts))];
                bool Near(double[] y) => x.Select((value, i) =>
                    Math.Abs(value - y[i]) <= Same * (Math.Abs(value) + Same * units[i])).All(near => near);
                if (newton.Solve(0, inputs, x, perCapita: true) && !found.Exists(Near))
                {
                    found.Add(x);
                }
            }
        }

        return [.. found.OrderBy(x => x.Length - x.AsSpan().Count(0.0)).ThenBy(x => x[0]).Select(x =>
        {
            Spectrum? spectrum = newton.SpectrumAt(0, inputs, x, all: true);
            double[][] jacobian = [.. x.Select((_, i) => x.Select((_, j) => newton.Slope(i, j)).ToArray())];
            IEnumerable<Complex> values = spectrum is null
                ? []
                : Matrix<double>.Build.DenseOfRowArrays(jacobian).Evd().EigenValues;
            return new FixedPoint(x, jacobian, [.. values.OrderByDescending(v => (v.Real, v.Imaginary))], spectrum);
        })];
    }

    private static IEnumerable<int[]> Sets(int[] all) => all.Length > MostPopulations
        ? [all, [], .. all.Select(i => new[] { i }), .. all.Select(i => all.Except([i]).ToArray())]
        : Enumerable.Range(0, 1 << all.Length).Reverse()
            .Select(set => all.Where((_, i) => (set >> i & 1) != 0).ToArray());
}
