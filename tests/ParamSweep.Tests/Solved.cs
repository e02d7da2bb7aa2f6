using System.Globalization;
using ParamSweep.Devices;
using ParamSweep.Devices.Simd;
using ParamSweep.Input;
using ParamSweep.Kernels;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Sweeps;
using ParamSweep.Tests.Devices;

namespace ParamSweep.Tests;

/// <summary>One row of a sweep that was solved in memory.</summary>
internal sealed record Solved(IReadOnlyList<Column> Columns, double[] Values, Failure Failure)
{
    /// <summary>Every back end and vector width. Widths that the processor lacks run in software.</summary>
    public static TheoryData<string> Devices => ["512", "256", "128", "ilgpu-cpu"];

    public string? Regime => Label("regime");

    public double this[string column] => Values[Position(column)];

    public static Solved One(string text, string device = "cpu", params string[] overrides) =>
        Assert.Single(All(text, device, 64, overrides));

    public static List<Solved> All(string text, string device = "cpu", int batchSize = 4096, params string[] overrides)
    {
        Sweep sweep = SweepReader.Parse(text, "test", overrides);
        using Device opened = int.TryParse(device, CultureInfo.InvariantCulture, out int bits) ? new SimdDevice(bits)
            : device == "pocl" ? Pocl.Open()
            : DeviceChoice.Open(device, sweep.Solver.Precision);
        return All(sweep, opened, batchSize);
    }

    public static List<Solved> All(Sweep sweep, Device opened, int batchSize = 4096, bool judgesOnHost = false)
    {
        var solver = new SweepSolver(sweep, opened, judgesOnHost);
        using BatchSolver worker = solver.NewBatchSolver();
        var batch = new ResultBatch(solver.Columns, batchSize);
        List<Solved> rows = [];
        while (rows.Count < sweep.Sampling.RowCount)
        {
            batch.Number(rows.Count, (int)Math.Min(batchSize, sweep.Sampling.RowCount - rows.Count));
            worker.Solve(batch, CancellationToken.None);
            rows.AddRange(Enumerable.Range(0, batch.Count).Select(row =>
                new Solved(solver.Columns, [.. batch.Values.Select(column => column[row])], batch.Failures[row])));
        }

        return rows;
    }

    /// <summary>A sweep file from "x = rate; y = rate", their starts, and an end time.</summary>
    public static string Model(string equations, string starts, double end, string more = "") =>
        "[equations]\n"
            + string.Concat(equations.Split(';').Select(e => e.Split('=', 2)).Select(e => $"{e[0]}='{e[1]}'\n"))
        + $"[initial]\n{starts.Replace(';', '\n')}\n[time]\nend = {end}\n{more}";

    public string? Label(string column) =>
        double.IsNaN(this[column]) ? null : Columns[Position(column)].Labels[(int)this[column]];

    public void Near(string column, double expected, double slack) =>
        Assert.True(Math.Abs(this[column] - expected) <= slack,
            $"{column} is {this[column]}, not {expected} ± {slack}");

    private int Position(string column) => Columns.Select(known => known.Name).ToList().IndexOf(column);
}
