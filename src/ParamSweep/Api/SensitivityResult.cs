using ParamSweep.Analysis;
using ParamSweep.Results;
using ParamSweep.Studies.Sensitivity;
using ParamSweep.Sweeps;

namespace ParamSweep;

/// <summary>The Sobol indices of one column, and the rows that they rest on.</summary>
public sealed class SensitivityResult
{
    private readonly Sweep sweep;
    private readonly SensitivityTally tally;
    private readonly string device;

    internal SensitivityResult(Sweep sweep, ColumnFormula formula, SensitivityTally tally, string device)
    {
        this.sweep = sweep;
        this.tally = tally;
        this.device = device;
        Column = formula.Column.Name;
        Parameters =
            [.. tally.Sampling.Factors.Zip(tally.Estimators, (name, sums) => new ParameterSensitivity(name, sums))];
        Warnings = [.. SensitivityWarnings.Of(formula, tally)];
    }

    /// <summary>The column or formula that was asked for.</summary>
    public string Column { get; }

    /// <summary>Each parameter and start that varies, in the order of the sweep's axes.</summary>
    public IReadOnlyList<ParameterSensitivity> Parameters { get; }

    /// <summary>Reasons to doubt the indices, such as too small a sample.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The base sample, <c>sampling.count</c>.</summary>
    public long Samples => tally.Sampling.Samples;

    /// <summary>The samples that had no failed or null row. The rest are left out.</summary>
    public long SamplesUsed => tally.SamplesUsed;

    /// <summary>How many rows were solved.</summary>
    public long Rows => tally.Rows;

    /// <summary>How many of them failed.</summary>
    public long FailedRows => tally.Count(Regime.Failed);

    /// <summary>How many others had no value in the column.</summary>
    public long NullRows => tally.NullRows;

    /// <summary>The column's mean over the samples used; null if there are none.</summary>
    public double? Mean => SamplesUsed > 0 ? tally.Estimators[0].Mean : null;

    /// <summary>Its standard deviation, whose square the indices share out.</summary>
    public double? StandardDeviation => SamplesUsed > 0 ? tally.Estimators[0].StandardDeviation : null;

    /// <summary>A row for each parameter: its name, and each index with the ends of its interval.</summary>
    public ResultTable ToTable()
    {
        Column[] columns =
        [
            new("parameter", ColumnType.Text),
            new("first"), new("first_low"), new("first_high"), new("total"), new("total_low"), new("total_high"),
        ];
        var table = new ResultBatch(columns, Parameters.Count) { Count = Parameters.Count, IsNumbered = false };
        foreach ((int row, ParameterSensitivity parameter) in Parameters.Index())
        {
            table.Texts[0]![row] = parameter.Name;
            double[] cells = [double.NaN, .. Cells(parameter.First), .. Cells(parameter.Total)];
            for (int i = 0; i < cells.Length; i++)
            {
                table.Values[i][row] = cells[i];
            }
        }

        var metadata = new ResultMetadata(sweep.Name, sweep.Text, device, Parameters.Count) { Digest = "sensitivity" };
        return new ResultTable(metadata, [table], sweep);
    }

    private static double[] Cells(SobolIndex? index) =>
        index is null ? [double.NaN, double.NaN, double.NaN] : [index.Value, index.Low, index.High];
}
