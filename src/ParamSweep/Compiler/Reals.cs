using System.Collections;

namespace ParamSweep.Compiler;

/// <summary>A vector of traced numbers, one for each state, so that methods read as they do in a textbook.</summary>
internal sealed class Reals(IEnumerable<Real> values) : IReadOnlyList<Real>
{
    private readonly Real[] items = [.. values];

    public int Count => items.Length;

    public Real this[int index] => items[index];

    public static Reals operator +(Reals a, Reals b) => Of(a.Count, i => a[i] + b[i]);

    public static Reals operator -(Reals a, Reals b) => Of(a.Count, i => a[i] - b[i]);

    public static Reals operator *(Real factor, Reals a) => Of(a.Count, i => factor * a[i]);

    public static Reals Of(int count, Func<int, Real> item) => new(Enumerable.Range(0, count).Select(item));

    public static Reals If(Flag condition, Reals then, Reals otherwise) =>
        Of(then.Count, i => Real.If(condition, then[i], otherwise[i]));

    /// <summary>Adds one or more terms, from the first to the last.</summary>
    public static Real Sum(IEnumerable<Real> terms) => terms.Aggregate((sum, term) => sum + term);

    public static Real Dot(Reals a, Reals b) => Sum(a.Zip(b, (x, y) => x * y));

    /// <summary>The sum of each weight times its vector.</summary>
    public static Reals Combine(IReadOnlyList<double> weights, IReadOnlyList<Reals> vectors) =>
        weights.Select((weight, j) => weight * vectors[j]).Aggregate((sum, term) => sum + term);

    /// <summary>The largest magnitude, or NaN if any item is NaN: as bits, NaN sorts above infinity.</summary>
    public Real MaxNorm() => items.Select(item => Real.Abs(item).Bits).Aggregate(Integer.Max).AsBits;

    public Reals First(int count) => count == Count ? this : new(items[..count]);

    public IEnumerator<Real> GetEnumerator() => ((IEnumerable<Real>)items).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>A vector that a row remembers.</summary>
internal sealed class Variables(IEnumerable<Variable> variables)
{
    private readonly Variable[] items = [.. variables];

    public Variables(Reals initial)
        : this(initial.Select(value => new Variable(value)))
    {
    }

    public int Count => items.Length;

    public Reals Value
    {
        get => new(items.Select(item => item.Value));
        set
        {
            for (int i = 0; i < items.Length; i++)
            {
                items[i].Value = value[i];
            }
        }
    }

    public Variable this[int index] => items[index];

    public static Variables Zeros(int count) => new(Reals.Of(count, _ => 0));

    public static Variables Output(Reals initial) => new(initial.Select(Variable.Output));
}
