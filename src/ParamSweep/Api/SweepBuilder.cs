using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep;

/// <summary>Puts a sweep together in code. Formulas are written as in a sweep file.</summary>
public sealed class SweepBuilder
{
    private static readonly SourceLine Place = new(nameof(SweepBuilder));

    private readonly List<Action<SweepDocument>> changes = [];

    /// <summary>Adds a state. States keep the order in which they are added.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="rate">The formula of its rate of change.</param>
    /// <param name="start">Its value at time 0.</param>
    public SweepBuilder State(string name, string rate, double start) =>
        Put("equations", name, rate).Put("initial", name, start);

    /// <summary>Adds a parameter with one value, or an axis with several.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="values">What it takes.</param>
    public SweepBuilder Parameter(string name, params double[] values) =>
        Put("parameters", name, values is [var only] ? only : values.ToList());

    /// <summary>Adds an axis of evenly spaced values. The last axis added varies fastest.</summary>
    /// <param name="name">The parameter's name.</param>
    /// <param name="from">Its first value.</param>
    /// <param name="to">Its last value.</param>
    /// <param name="count">How many it takes.</param>
    public SweepBuilder Range(string name, double from, double to, long count) =>
        Put("parameters", name,
            new List<Entry> { new("from", from, Place), new("to", to, Place), new("count", (double)count, Place) });

    /// <summary>Sets any other key.</summary>
    /// <param name="setting">As <c>--set</c> takes it, such as <c>extinction.threshold=1e-3</c>.</param>
    public SweepBuilder Set(string setting)
    {
        changes.Add(document => Setting.Apply(setting, document));
        return this;
    }

    /// <summary>Checks the sweep.</summary>
    /// <param name="end">The time that rows run to.</param>
    /// <exception cref="InputException">The sweep is not valid.</exception>
    public ParameterSweep Build(double end)
    {
        // The sweep keeps a copy, so that later changes to this builder do not reach it.
        Action<SweepDocument>[] snapshot = [.. changes];
        return new ParameterSweep(settings => Resolve(snapshot, end, settings), []);
    }

    private static Sweep Resolve(Action<SweepDocument>[] changes, double end, string[] settings)
    {
        var document = new SweepDocument(Place.File);
        foreach (Action<SweepDocument> change in changes)
        {
            change(document);
        }

        document.Put("time", new Entry("end", end, Place));
        foreach (string setting in settings)
        {
            Setting.Apply(setting, document);
        }

        return new SweepResolver(document, detached: false).Resolve("sweep");
    }

    private SweepBuilder Put(string table, string key, object value)
    {
        changes.Add(document => document.Put(table, new Entry(key, value, Place)));
        return this;
    }
}
