using ParamSweep.Analysis;
using ParamSweep.Models;
using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep;

/// <summary>One row of a sweep: a model with one value for each parameter and initial state.</summary>
public sealed class SweepPoint
{
    private const int CurvePoints = 200_000;

    private readonly double[] inputs;
    private Replay? replay;

    internal SweepPoint(ParameterSweep sweep, long row, double[] inputs, bool isStored)
    {
        Sweep = sweep;
        Row = row;
        IsStored = isStored;
        this.inputs = inputs;
        var values = new OrderedDictionary<string, double>();
        foreach ((int input, SweptAxis axis) in Resolved.Axes.Index())
        {
            values[axis.Column] = inputs[input];
        }

        Values = values;
    }

    /// <summary>The sweep that it belongs to.</summary>
    public ParameterSweep Sweep { get; }

    /// <summary>Its index in the sweep, from 0.</summary>
    public long Row { get; }

    /// <summary>Whether it was read from a result.</summary>
    public bool IsStored { get; }

    /// <summary>The value of each of the sweep's axes, by its column's name.</summary>
    public IReadOnlyDictionary<string, double> Values { get; }

    /// <summary>Whether it is one of several noisy replicates, which are drawn together.</summary>
    internal bool HasFan => Resolved.System.HasNoise && Resolved.Replicates > 1;

    private Sweep Resolved => Sweep.Resolved;

    /// <summary>The model is compiled when it is first simulated, and only once.</summary>
    private Replay Replay => replay ??= new Replay(Resolved);

    /// <summary>Reads one row of a stored result, a sweep file or a built-in model.</summary>
    /// <param name="source">A path, or a built-in model's name.</param>
    /// <param name="row">
    /// Its index. Null means a sweep's middle point, a result's only row, or else the result's row that is nearest to
    /// the values which the settings give its axes.
    /// </param>
    /// <param name="settings">Overrides as <c>--set</c> takes them.</param>
    /// <exception cref="InputException">The source is not valid, or has no such row.</exception>
    public static SweepPoint Load(string source, long? row = null, params string[] settings)
    {
        if (!IsResult(source))
        {
            return ParameterSweep.Load(source, settings).Point(row);
        }

        var reader = ResultReader.OpenPartial(source, verify: false);
        long rows = reader.IsCopy ? reader.RowCount : reader.Metadata.RowCount;
        if (row is null && rows != 1)
        {
            var nearest = new NearestRow(reader, settings);
            settings = [.. nearest.Overrides];

            // A misspelt name is refused as such.
            _ = reader.Sweep(settings);
            row = nearest.Find() ?? throw new InputException(
                $"'{source}' has {rows:N0} rows.", "Choose one with --row N, or by its swept values with --set.");
        }

        var sweep = new ParameterSweep(reader.Sweep, settings);
        ResultBatch stored = reader.Row(row);
        return new SweepPoint(sweep, stored.Rows[0], Replay.InputsOf(sweep.Resolved, stored), isStored: true);
    }

    /// <summary>The same point, solved by another method. The sweep's source is read again.</summary>
    /// <param name="method">A value of <c>solver.method</c>, such as <c>rk4</c>.</param>
    /// <exception cref="InputException">There is no such method, or it does not suit the sweep.</exception>
    public SweepPoint WithMethod(string method) => new(Sweep.With($"solver.method={method}"), Row, inputs, IsStored);

    /// <summary>Reads times as <c>--times</c> takes them.</summary>
    /// <param name="text">A list such as <c>1,2,5</c>, or <c>from:to:count</c>.</param>
    /// <exception cref="InputException">The text is neither, or a time lies outside the sweep's.</exception>
    public double[] ParseTimes(string text) => SampleTimes.Parse(text, Resolved.Time);

    /// <summary>Solves this point by the very steps that a run takes, and gives its states at some times.</summary>
    /// <param name="times">Within the sweep's own, in any order; null for 1001 up to this row's own end.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">A time lies outside the sweep's.</exception>
    public TimeSeries Simulate(IEnumerable<double>? times = null, CancellationToken cancellation = default)
    {
        double[]? given = times is null ? null : SampleTimes.Elapsed(times, Resolved.Time);
        RowCourse course = Replay.CourseOf(inputs, cancellation);
        double[] ascending = given ?? SampleTimes.Default(course.End);
        return new TimeSeries(Resolved, inputs, Orbit.At(course, ascending, cancellation)) { Row = Row };
    }

    /// <summary>Solves this point at times that suit a picture: they are closest where it changes fastest.</summary>
    /// <param name="cancellation">Stops the work.</param>
    public TimeSeries SimulateCurve(CancellationToken cancellation = default) =>
        new(Resolved, inputs, Orbit.Drawn(Replay, inputs, CurvePoints, long.MaxValue, cancellation)) { Row = Row };

    /// <summary>Searches for fixed points by Newton's method from many starts. One can still be missed.</summary>
    /// <param name="note">Is told if the model has too many populations for the full search.</param>
    /// <exception cref="InputException">The model depends on time.</exception>
    public IReadOnlyList<Equilibrium> FindEquilibria(Action<string>? note = null)
    {
        OdeSystem system = Resolved.System;
        if (TimeDependence.Of(system).Acts(inputs))
        {
            throw new InputException("This model depends on t, so it has no fixed points.", "Switch its forcing off.");
        }

        if (system.States.Count(state => state.Kind == StateKind.Multiplicative) > FixedPoints.MostPopulations)
        {
            note?.Invoke("only sets with none, one, all but one or all species were searched.");
        }

        return FixedPoints.Find(Resolved, inputs).ConvertAll(point => new Equilibrium(system, point));
    }

    internal Fan SimulateFan(CancellationToken cancellation) => Fan.Of(Replay, Row, inputs, cancellation);

    private static bool IsResult(string source)
    {
        if (BuiltInModels.Names.Contains(source))
        {
            return false;
        }

        bool isTextTable = OutputPath.HasFileEnding(source) && OutputPath.IsText(source);
        return Directory.Exists(source) || OutputPath.IsParquet(source) || isTextTable;
    }
}
