using ParamSweep.Analysis;
using ParamSweep.Input;
using ParamSweep.Studies.Sensitivity;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Tests.Studies;

/// <summary>The design and the estimators, on functions of the unit cube whose indices are known.</summary>
public sealed class SobolCoverageTests
{
    private const int ManyDesigns = 300, FewDesigns = 20;

    private static readonly double[] GWeights = [0, 1, 4.5, 9, 99, 99, 99, 99];

    /// <summary>Each function, with its first-order and total indices.</summary>
    private static readonly Dictionary<string, (Func<double[], double>, double[], double[])> Known = new()
    {
        ["ishigami"] = (Ishigami, [0.313905, 0.442411, 0], [0.557589, 0.442411, 0.243684]),
        ["g"] = Product(G, [.. GWeights.Select(a => 1 / (3 * (1 + a) * (1 + a)))]),
        ["product"] = Product(x => x[0] * x[1] * x[2], [1 / 3.0, 1 / 3.0, 1 / 3.0]),
        ["boolean"] = Product(x => x[0] < 0.3 && x[1] < 0.6 ? 1 : 0, [0.7 / 0.3, 0.4 / 0.6]),
        ["huge mean"] = (x => 1e12 + x[0] + 2 * x[1], [0.2, 0.8], [0.2, 0.8]),
        ["tiny"] = (x => 1e-200 * (x[0] + 2 * x[1]), [0.2, 0.8], [0.2, 0.8]),
    };

    [Theory]
    [InlineData("ishigami", "sobol")]
    [InlineData("ishigami", "latin-hypercube")]
    [InlineData("ishigami", "random")]
    [InlineData("g", "sobol")]
    [InlineData("product", "sobol")]
    [InlineData("boolean", "sobol")]
    [InlineData("huge mean", "sobol")]
    [InlineData("tiny", "sobol")]
    public void Each_interval_covers_the_true_index_nine_times_in_ten(string name, string design)
    {
        (Func<double[], double> function, double[] first, double[] total) = Known[name];
        double[] truth = [.. first, .. total];
        int[] covered = new int[truth.Length];
        int designs = name == "ishigami" ? ManyDesigns : FewDesigns;
        Sweep cube = Cube(first.Length, design);
        for (int seed = 0; seed < designs; seed++)
        {
            Sweep sweep = cube with { Design = cube.Design with { Seed = Hash.Of(7, seed) } };
            IReadOnlyList<SobolEstimator> found = Estimate(sweep, function);
            (double Index, double Margin)[] estimates =
                [.. found.Select(each => each.First()), .. found.Select(each => each.Total())];
            for (int i = 0; i < truth.Length; i++)
            {
                covered[i] += Math.Abs(estimates[i].Index - truth[i]) <= estimates[i].Margin ? 1 : 0;
                Assert.InRange(estimates[i].Margin, 0, 0.25);
            }
        }

        Assert.All(covered, count => Assert.InRange(count, 0.9 * designs, designs));
        if (design == "random")
        {
            // With independent points the intervals are exact, so they must not be too wide either.
            Assert.InRange(covered.Average() / designs, 0.93, 0.97);
        }
    }

    private static double Ishigami(double[] shares)
    {
        double[] x = Array.ConvertAll(shares, share => Math.Tau * share - Math.PI);
        return Math.Sin(x[0]) * (1 + 0.1 * Math.Pow(x[2], 4)) + 7 * Math.Pow(Math.Sin(x[1]), 2);
    }

    private static double G(double[] x) =>
        GWeights.Zip(x, (a, share) => (Math.Abs(4 * share - 2) + a) / (1 + a)).Aggregate((a, b) => a * b);

    /// <param name="variances">Each factor's variance over the square of its mean.</param>
    private static (Func<double[], double>, double[], double[]) Product(
        Func<double[], double> function, double[] variances)
    {
        double all = variances.Aggregate(1.0, (product, v) => product * (1 + v));
        return (function, [.. variances.Select(v => v / (all - 1))],
            [.. variances.Select(v => v * all / (1 + v) / (all - 1))]);
    }

    private static Sweep Cube(int dimensions, string design)
    {
        string[] names = [.. Enumerable.Range(0, dimensions).Select(i => $"p{i}")];
        return SweepReader.Parse($$"""
            equations.x = "{{string.Join(" + ", names)}}"
            initial.x = 0
            time.end = 1
            sampling = { design = "{{design}}", count = 512 }
            {{string.Join('\n', names.Select(name => $"parameters.{name} = {{ from = 0, to = 1 }}"))}}
            """, "cube");
    }

    private static IReadOnlyList<SobolEstimator> Estimate(Sweep sweep, Func<double[], double> function)
    {
        var sampling = new SaltelliSampling(sweep);
        long[] rows = [.. Enumerable.Sequence(0, sampling.RowCount - 1, 1)];
        double[][] inputs = [.. sweep.Axes.Select(_ => new double[rows.Length])];
        for (int input = 0; input < inputs.Length; input++)
        {
            sampling.Fill(input, rows, inputs[input]);
        }

        var tally = new SensitivityTally(sampling, replicates: 1);
        foreach (long row in rows)
        {
            tally.Add(function(Array.ConvertAll(inputs, values => values[row])), Regime.Steady);
        }

        return tally.Estimators;
    }
}
