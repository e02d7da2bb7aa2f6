using ParamSweep.Devices;
using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Analysis;

/// <summary>The verdict program, against closed forms and against the host's own analysis.</summary>
public sealed class VerdictProgramTests
{
    private const int Points = 200;

    /// <summary>The parameters a to d are scattered between 0 and 1, and s is both 0 and 1.</summary>
    private static readonly Dictionary<string, (string Equations, string Starts)> Families = new()
    {
        ["allee"] = ("x = x * (x - a) * (1 - x) - 0.2 * b * x", "x = 1.5 * c * s"),
        ["harvest"] = ("x = x * (1 - x) - 0.3 * a * x ^ 2 / (0.01 + x ^ 2) + 0.01 * s", "x = c"),
        ["two species"] = (
            "x = x * (2 * a - 0.5 - x - (3 * b - 1) * y); y = y * (2 * c - 1 - (3 * d - 1.5) * x - 0.5 * y)",
            "x = 0.7; y = 0.2 * s"),
        ["centre"] = ("x = x * (2 * a - y); y = y * (x - 2 * b)", "x = 5 * c * s; y = 5 * d"),
        ["enrichment"] = (
            "x = x * (1 - x / (9 * a)) - x * y / (1 + x); y = x * y / (1 + x) - 1.2 * b * y", "x = c; y = d * s"),
        ["neuron"] = ("x = x - x ^ 3 / 3 - y + 2 * a - 1; y = 0.2 * b * (x + 0.7 * s - 2 * c * y)", "x = d; y = 0"),
        ["chemostat"] = ("x = a * (1 - x) - x * y / (b + x); y = x * y / (b + x) - a * y", "x = 0; y = c * s"),
        ["powers"] = (
            "x = x * (1 - x ^ (2 * a)) - y * (1 - exp(-3 * x)); y = y * (1 - exp(-3 * x) - b)", "x = c; y = d * s"),
        ["food chain"] = (
            "x = x * (1 - x) - 5 * x * y / (1 + 5 * a * x);"
                + "y = 5 * x * y / (1 + 5 * a * x) - 0.1 * y * z / (1 + 2 * y) - 1.5 * b * y;"
                + "z = 0.1 * y * z / (1 + 2 * y) - 0.06 * c * z",
            "x = 0.8; y = 0.2; z = 8 * d * s"),
        ["three competitors"] = (
            "x = x * (1 - x - 2 * a * y - 2 * b * z); y = y * (0.9 - y - 2 * a * z - 2 * c * x);"
                + "z = z * (1.1 - z - 2 * d * x - 2 * b * y)",
            "x = 0.3; y = 0.1 * s; z = 0.6"),
        ["convection"] = (
            "x = 10 * (y - x); y = x * (200 * a ^ 3 - z) - y; z = x * y - (1 + 2 * b) * z", "x = s; y = 0; z = c"),
        ["epidemic"] = (
            "x = 0.1 * c * (1 - x) - 4 * a * x * z; y = 4 * a * x * z - (1 + b) * y; z = y - (0.2 + d) * z",
            "x = 0.9; y = 0; z = 0.01 * s"),
    };

    public static TheoryData<string, string, string> Sweeps => new()
    {
        { "allee", "cpu", "extinction.threshold=0.01 extinction.action=stop" },
        { "harvest", "ilgpu-cpu", "time.transient=50" },
        { "two species", "cpu", "extinction.threshold=0.01 extinction.action=remove" },
        { "two species", "ilgpu-cpu", "time.end=20" },
        { "centre", "cpu", "solver.step=0.05 extinction.threshold=0.01" },
        { "enrichment", "cpu", "solver.precision=single time.transient=100" },
        { "neuron", "cpu", "solver.method=auto" },
        { "chemostat", "cpu", "summaries.range=false summaries.cycle=false" },
        { "powers", "cpu", "time.start=1900 time.end=2000 extinction.threshold=0.01" },
        { "food chain", "cpu", "time.end=1500" },
        { "three competitors", "ilgpu-cpu", "extinction.threshold=1e-4 extinction.action=remove" },
        { "three competitors", "cpu", "time.end=200" },
        { "convection", "cpu", "time.end=60 time.transient=20 summaries.lyapunov=true solver.step=0.005" },
        { "epidemic", "cpu", "summaries.stability=false" },
    };

    [Theory]
    [MemberData(nameof(Sweeps))]
    public void Every_column_agrees_with_the_hosts_and_few_rows_are_referred(
        string family, string device, string settings)
    {
        (string equations, string starts) = Families[family];
        string parameters = string.Concat("abcd".Select(name => $"{name} = {{ from = 0.01, to = 1 }}\n"));
        string more = $"[parameters]\n{parameters}s = [0, 1]\n[sampling]\ndesign = 'random'\ncount = {Points}";
        string text = Model(equations, Quoted(starts), 200, more);
        Sweep sweep = SweepReader.Parse(text, "test", settings.Split(' '));

        (ResultBatch traced, long referred) = Solve(sweep, device, judgesOnHost: false);
        ResultBatch host = Solve(sweep, device, judgesOnHost: true).Rows;

        foreach ((int i, Column column) in host.Columns.Index())
        {
            for (int row = 0; row < host.Count; row++)
            {
                double expected = host.Values[i][row];
                double actual = traced.Values[i][row];
                bool agrees = expected.Equals(actual) || Math.Abs(expected - actual) <= 1e-9 * Math.Abs(expected);
                Assert.True(agrees, $"{column.Name} of row {row} is {actual}, not {expected}");
            }
        }

        Assert.Equal(host.Failures, traced.Failures);
        Assert.Equal(host.Fates, traced.Fates);
        Assert.Equal(host.Obstacles, traced.Obstacles);
        Assert.InRange(referred, 0, host.Count / 10);
    }

    [Theory]
    [MemberData(nameof(Solved.Devices), MemberType = typeof(Solved))]
    public void Each_side_of_two_bifurcations_has_its_closed_form(string device)
    {
        // The predator invades at k = 1, where it needs x = 1, and the cycle is born at k = 3.
        string model = Model("x = x * (1 - x / k) - x * y / (1 + x); y = x * y / (1 + x) - y / 2", "x = 1; y = 1", 900,
            "transient = 500\n[parameters]\nk = [0.5, 2, 4]");
        List<Solved> rows = All(model, device);
        Assert.Equal(["steady", "steady", "periodic"], rows.Select(row => row.Regime));
        rows[0].Near("x_equilibrium", 0.5, 1e-14);
        rows[0].Near("y_equilibrium", 0, 0);
        rows[0].Near("eigenvalue_real", 1 / 3.0 - 0.5, 1e-14);
        foreach (Solved row in rows.Skip(1))
        {
            double k = row["k"];
            double halfTrace = (k - 3) / (4 * k);
            row.Near("x_equilibrium", 1, 1e-14);
            row.Near("y_equilibrium", 2 * (1 - 1 / k), 1e-14);
            row.Near("eigenvalue_real", halfTrace, 1e-14);
            row.Near("eigenvalue_imag", Math.Sqrt((1 - 1 / k) / 4 - halfTrace * halfTrace), 1e-14);
        }
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void Only_the_rows_with_a_conserved_total_are_left_to_the_host(string device)
    {
        // Without the leak, x + y stays 3, of which x takes a third. With it, both run out.
        string model = Model("x = y - 2 * x - leak * x; y = 2 * x - y", "x = 3; y = 0", 300,
            "[parameters]\nleak = [1, 0, 2, 0, 3]");
        (ResultBatch rows, long referred) = Solve(SweepReader.Parse(model, "test"), device, judgesOnHost: false);
        Assert.Equal(2, referred);
        Assert.Equal([0, 1, 0, 1, 0], rows.Numbers("x_equilibrium").ToArray().Select(x => Math.Round(x, 10)));
        Assert.Equal(-3, rows.Numbers("eigenvalue_real")[1], 1e-12);
        Assert.Equal(Math.Sqrt(3) - 2, rows.Numbers("eigenvalue_real")[0], 1e-12);
    }

    private static string Quoted(string starts) =>
        string.Join(';', starts.Split(';').Select(start => start.Replace("= ", "= '") + "'"));

    private static (ResultBatch Rows, long JudgedOnHost) Solve(Sweep sweep, string device, bool judgesOnHost)
    {
        using Device opened = DeviceChoice.Open(device, sweep.Solver.Precision);
        var solver = new SweepSolver(sweep, opened, judgesOnHost);
        using BatchSolver worker = solver.NewBatchSolver();
        var batch = new ResultBatch(solver.Columns, (int)sweep.Sampling.RowCount);
        batch.Number(0, batch.Rows.Length);
        worker.Solve(batch, CancellationToken.None);
        return (batch, worker.First.JudgedOnHost);
    }
}
