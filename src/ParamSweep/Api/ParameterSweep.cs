using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Runs;
using ParamSweep.Studies;
using ParamSweep.Studies.Fitting;
using ParamSweep.Studies.Sensitivity;
using ParamSweep.Sweeps;

namespace ParamSweep;

/// <summary>
/// A model and the points to solve it at, checked and ready to run. It can be run any number of times.
/// </summary>
public sealed class ParameterSweep
{
    private readonly Func<string[], Sweep> read;
    private readonly string[] overrides;

    internal ParameterSweep(Func<string[], Sweep> read, string[] overrides)
    {
        this.read = read;
        this.overrides = [.. overrides];
        Resolved = read(overrides);
    }

    /// <summary>Wraps a sweep that has no source to be read again, and so takes no more overrides.</summary>
    internal ParameterSweep(Sweep resolved)
        : this(settings => settings.Length == 0 ? resolved : throw new NotSupportedException(), [])
    {
    }

    /// <summary>The file's name without its ending, or the built-in model's name.</summary>
    public string Name => Resolved.Name;

    /// <summary>
    /// How many rows the sweep has. For a refined sweep, those of its finest grid, of which few are solved.
    /// </summary>
    public long RowCount => Resolved.Sampling.RowCount;

    /// <summary>The whole sweep as the text of a sweep file.</summary>
    public string Text => Resolved.Text;

    /// <summary>What the user should hear before a run, though it does not stop one.</summary>
    public IReadOnlyList<string> Warnings => Resolved.Warnings;

    internal Sweep Resolved { get; }

    /// <summary>Reads a sweep file, an XPPAUT file or a built-in model.</summary>
    /// <param name="source">The path of a <c>.toml</c> or <c>.ode</c> file, or a built-in model's name.</param>
    /// <param name="settings">Overrides as <c>--set</c> takes them, such as <c>alpha=0.5:2:100</c>.</param>
    /// <exception cref="InputException">The sweep is not valid.</exception>
    public static ParameterSweep Load(string source, params string[] settings) =>
        new(all => SweepReader.Load(source, all), settings);

    /// <summary>
    /// Reads a sweep for <see cref="Fit"/>. Its ranges need no counts: unless it has a design of its own, Sobol points
    /// fill them.
    /// </summary>
    /// <param name="source">The path of a <c>.toml</c> or <c>.ode</c> file, or a built-in model's name.</param>
    /// <param name="settings">Overrides as <c>--set</c> takes them.</param>
    /// <exception cref="InputException">The sweep is not valid.</exception>
    public static ParameterSweep LoadForFit(string source, params string[] settings) =>
        new(all => SweepReader.Load(source, all, Studies.Fitting.Fit.AddSearchDesign), settings);

    /// <summary>Reads a sweep for <see cref="Sensitivity"/>. Its ranges need no counts, nor it a design.</summary>
    /// <param name="source">The path of a <c>.toml</c> or <c>.ode</c> file, or a built-in model's name.</param>
    /// <param name="settings">Overrides as <c>--set</c> takes them.</param>
    /// <exception cref="InputException">The sweep is not valid.</exception>
    public static ParameterSweep LoadForSensitivity(string source, params string[] settings) =>
        new(all => SweepReader.Load(source, all, SensitivityStudy.AddDesign), settings);

    /// <summary>Reads the text of a sweep file. Paths in it are relative to the current folder.</summary>
    /// <param name="text">The TOML.</param>
    /// <param name="settings">Overrides as <c>--set</c> takes them.</param>
    /// <exception cref="InputException">The sweep is not valid.</exception>
    public static ParameterSweep Parse(string text, params string[] settings) =>
        new(all => SweepReader.Parse(text, "sweep", all), settings);

    /// <summary>Streams the rows of a stored result, in order.</summary>
    /// <param name="path">A Parquet file or a folder of parts.</param>
    /// <exception cref="InputException">The path holds no whole result.</exception>
    public static IEnumerable<RowBatch> Read(string path) =>
        ResultReader.Open(path).Read().Select(batch => new RowBatch(batch));

    /// <summary>Solves the rows that an output lacks, and writes them. A run that stops early can be resumed.</summary>
    /// <param name="output">A <c>.parquet</c> file, a <c>.csv</c> file, or else a folder of Parquet parts.</param>
    /// <param name="options">Where and how to run; null for the defaults.</param>
    /// <param name="progress">Is called from the workers' threads, one call at a time.</param>
    /// <param name="cancellation">Stops the run, keeping its finished rows.</param>
    /// <returns>What was done; null if the output already held these rows.</returns>
    /// <exception cref="InputException">The output holds something else, or the options do not fit the
    /// sweep.</exception>
    /// <exception cref="DeviceException">Every device broke down.</exception>
    public RunReport? Run(
        string output, RunOptions? options = null, IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default) =>
        new SweepRun(Resolved, output, options ?? new RunOptions(), Refinement.For, progress, cancellation).Execute();

    /// <summary>
    /// Solves rows as they are asked for, and stores nothing. They come in order, but a refined sweep's level by level.
    /// </summary>
    /// <param name="options">Where and how to run; null for the defaults.</param>
    /// <param name="progress">Is called as each batch is handed over.</param>
    /// <param name="cancellation">Stops the run. So does leaving the loop.</param>
    /// <exception cref="InputException">The options do not fit the sweep.</exception>
    /// <exception cref="DeviceException">Every device broke down.</exception>
    public IEnumerable<RowBatch> Solve(
        RunOptions? options = null, IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default) =>
        new LiveRun(Resolved, options ?? new RunOptions(), Refinement.For, progress, cancellation)
            .Batches(batch => new RowBatch(batch));

    /// <summary>One row, whose trajectory and equilibria can then be found.</summary>
    /// <param name="row">Its index, from 0; null for the middle point.</param>
    /// <exception cref="InputException">There is no such row.</exception>
    public SweepPoint Point(long? row = null)
    {
        long index = row ?? Resolved.Sampling.MiddleRow;
        if (index < 0 || index >= RowCount)
        {
            throw new InputException($"This sweep has no row {index}.", $"Give --row from 0 to {RowCount - 1}.");
        }

        return new SweepPoint(this, index, Resolved.InputsOf(index), isStored: false);
    }

    /// <summary>
    /// Finds the values within the sweep's ranges that best match its <c>[data]</c>. Every row is scored, and the best
    /// are then improved by the Levenberg-Marquardt method.
    /// </summary>
    /// <param name="options">The device and threads; null for the defaults.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The sweep has no data, or nothing that can be fitted.</exception>
    /// <exception cref="DeviceException">Every device broke down.</exception>
    public FitResult Fit(RunOptions? options = null, CancellationToken cancellation = default)
    {
        var fit = new Fit(Resolved, cancellation);
        return new FitResult(fit.Problem, fit.Run(options ?? new RunOptions()));
    }

    /// <summary>
    /// Shares out a column's variance among the parameters and starts that vary, as Sobol indices. It solves points of
    /// its own within their ranges, lists and distributions, and stores none.
    /// </summary>
    /// <param name="column">A column of numbers or booleans, or a formula such as <c>prey_min &lt; 1</c>.</param>
    /// <param name="options">The device and threads; null for the defaults.</param>
    /// <param name="progress">Is called from the workers' threads, one call at a time.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The column is unknown, nothing varies, or points are a table's.</exception>
    /// <exception cref="DeviceException">Every device broke down.</exception>
    public SensitivityResult Sensitivity(
        string column, RunOptions? options = null, IProgress<RunProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        (ColumnFormula formula, SensitivityTally tally, string device) =
            SensitivityStudy.Run(Resolved, column, options ?? new RunOptions(), progress, cancellation);
        return new SensitivityResult(Resolved, formula, tally, device);
    }

    /// <summary>The same sweep, read again with one more override.</summary>
    internal ParameterSweep With(string setting) => new(read, [.. overrides, setting]);
}
