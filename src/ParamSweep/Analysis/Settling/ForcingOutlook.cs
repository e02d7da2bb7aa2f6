using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Analysis.Settling;

/// <summary>
/// Finds from when time acts on a row only through waves that repeat, and what their periods are. Interval arithmetic
/// over the remaining time shows that every switch, pulse and trend is over. What it cannot show is taken to last.
/// One instance serves one thread.
/// </summary>
internal sealed class ForcingOutlook
{
    /// <summary>
    /// A term has died away when it can still change by only this share of its greatest size, and by no more than this.
    /// The second limit is for the exponential in a late sigmoid, which falls from a vast size long before it matters.
    /// </summary>
    private const double DiedAway = 1e-9;

    /// <summary>At how many earlier times that size is looked for.</summary>
    private const int SizeSamples = 24;

    /// <summary>Trends or frequencies that agree to this share differ only by rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The time at which the last change is over is found to within this share.</summary>
    private const double Sharpness = 0.01;

    private readonly IntervalEvaluator formulas;
    private readonly double[] inputs;
    private readonly double end;

    /// <summary>
    /// How fast each term grows with time, apart from what repeats. It is 0 for a wave, and NaN for a term that is not
    /// a steady trend plus waves.
    /// </summary>
    private readonly double[] trends;

    /// <summary>Whether each term has stopped changing with time.</summary>
    private readonly bool[] isOver;
    private readonly bool[] inPlay;
    private readonly double[] greatest;
    private readonly List<double> frequencies = [];

    public ForcingOutlook(OdeSystem system, double end)
    {
        this.end = end;
        IEnumerable<Expr> all = system.States.Select(state => state.Rate).Concat(system.Events.SelectMany(FormulasOf));
        formulas = new IntervalEvaluator([.. all.Where(IsTimed)]);
        inputs = new double[system.InputCount];
        trends = new double[formulas.Terms.Length];
        isOver = new bool[formulas.Terms.Length];
        inPlay = new bool[formulas.Terms.Length];
        greatest = new double[formulas.Terms.Length];
    }

    /// <summary>From this time on, only waves are left. It is the end if that never comes.</summary>
    public double QuietFrom { get; private set; }

    /// <summary>The longest period of those waves, or of a beat between two; 0 if there are none.</summary>
    public double LongestSeason { get; private set; }

    /// <summary>The greatest frequency of any wave at any time, in cycles for each unit of time.</summary>
    public double GreatestFrequency { get; private set; }

    /// <param name="given">The row's inputs. Parameters that events change are taken to have any value.</param>
    public void Read(ReadOnlySpan<double> given)
    {
        if (formulas.Roots.Length == 0)
        {
            return;
        }

        given.CopyTo(inputs);
        bool isQuietThroughout = IsQuietFrom(0);
        GreatestFrequency = frequencies.DefaultIfEmpty().Max();
        QuietFrom = isQuietThroughout ? 0 : FindQuietTime();
        LongestSeason = FindLongestSeason();
    }

    private static IEnumerable<Expr> FormulasOf(ModelEvent rule) =>
        rule.States.Values.Concat(rule.Parameters.Values).Append(rule.Condition ?? 0);

    private static bool IsTimed(Expr term) => term.Dependence.HasFlag(Dependence.Time);

    private static bool IsOfTimeAlone(Expr term) => (term.Dependence & (Dependence.States | Dependence.Events)) == 0;

    private static double Sum(double a, double b) => Math.Abs(a + b) <= Rounding * Math.Abs(a) ? 0 : a + b;

    /// <summary>Bisects the logarithm of the time, and leaves the waves as they are from that time on.</summary>
    private double FindQuietTime()
    {
        double tooEarly = Rounding * end;
        double quiet = (1 - Sharpness) * end;
        if (!IsQuietFrom(quiet))
        {
            return end;
        }

        while (quiet > (1 + Sharpness) * tooEarly)
        {
            double middle = Math.Sqrt(tooEarly) * Math.Sqrt(quiet);
            if (IsQuietFrom(middle))
            {
                quiet = middle;
            }
            else
            {
                tooEarly = middle;
            }
        }

        IsQuietFrom(quiet);
        return quiet;
    }

    /// <summary>Goes from the formulas down to the terms that still affect them, and lists the waves met.</summary>
    private bool IsQuietFrom(double time)
    {
        FindGreatestSizes(time);
        formulas.Evaluate(new Interval(time, end), [], inputs);
        for (int i = 0; i < trends.Length; i++)
        {
            isOver[i] = IsOver(i);
            trends[i] = isOver[i] ? 0 : TrendOf(i);
        }

        Array.Clear(inPlay);
        foreach (int root in formulas.Roots)
        {
            inPlay[root] = true;
        }

        frequencies.Clear();
        bool isQuiet = true;
        for (int i = inPlay.Length - 1; i >= 0; i--)
        {
            if (inPlay[i] && !isOver[i])
            {
                NoteWave(i);
                formulas.MarkOperandsInPlay(i, inPlay);
            }
        }

        foreach (int root in formulas.Roots)
        {
            isQuiet &= trends[root] == 0;
        }

        return isQuiet;
    }

    private void FindGreatestSizes(double until)
    {
        Array.Clear(greatest);
        for (int sample = 0; sample < SizeSamples && until > 0; sample++)
        {
            formulas.Evaluate(until * Scatter.Share(sample), [], inputs);
            for (int i = 0; i < greatest.Length; i++)
            {
                double size = Math.Abs(formulas.Bounds[i].Low);
                greatest[i] = double.IsFinite(size) ? Math.Max(greatest[i], size) : greatest[i];
            }
        }
    }

    private bool IsOver(int term)
    {
        Expr formula = formulas.Terms[term];
        Interval bounds = formulas.Bounds[term];
        if (!IsTimed(formula) || bounds.IsPoint)
        {
            return true;
        }

        if (formula.Operation == Operation.Time || !IsOfTimeAlone(formula))
        {
            return false;
        }

        // A sum is judged part by part, so that a small pulse is not measured against a large one.
        bool isSum = formula.Operation is Operation.Add or Operation.Subtract or Operation.Negate;
        return isSum ? AreOperandsOver(term) : bounds.Width <= DiedAway * Math.Min(greatest[term], 1);
    }

    private bool AreOperandsOver(int term) => Array.TrueForAll(formulas.Operands[term], operand => isOver[operand]);

    private double TrendOf(int term)
    {
        if (formulas.Terms[term].Series is { Period: not null })
        {
            return 0;
        }

        int[] operands = formulas.Operands[term];
        if (operands.Length == 0)
        {
            return formulas.Terms[term].Operation == Operation.Time ? 1 : double.NaN;
        }

        if (IsOfTimeAlone(formulas.Terms[term]) && AreOperandsOver(term))
        {
            // It magnifies what little change is left in its operands, as a logarithm or a comparison can.
            return double.NaN;
        }

        double first = trends[operands[0]];
        double last = trends[operands[^1]];
        Interval left = formulas.Bounds[operands[0]];
        Interval right = formulas.Bounds[operands[^1]];
        return formulas.Terms[term].Operation switch
        {
            Operation.If when left.IsPoint => left.Low != 0 ? trends[operands[1]] : last,
            Operation.If when trends[operands[1]] != 0 => double.NaN,
            Operation.Add => Sum(first, last),
            Operation.Subtract => Sum(first, -last),
            Operation.Negate => -first,
            Operation.Floor => first,
            Operation.Multiply when left.IsPoint => left.Low * last,
            Operation.Multiply when right.IsPoint => first * right.Low,
            Operation.Divide when right.IsPoint => first / right.Low,
            Operation.Sin or Operation.Cos or Operation.Tan when double.IsFinite(first) => 0,
            _ => first == 0 && last == 0 ? 0 : double.NaN,
        };
    }

    private void NoteWave(int term)
    {
        if (formulas.Terms[term].Series is { Period: { } period })
        {
            frequencies.Add(1 / period);
        }

        Operation operation = formulas.Terms[term].Operation;
        if (operation is Operation.Sin or Operation.Cos or Operation.Tan or Operation.Floor)
        {
            double speed = Math.Abs(trends[formulas.Operands[term][0]]);
            if (speed > 0)
            {
                frequencies.Add(operation == Operation.Floor ? speed : speed / Math.Tau);
            }
        }
    }

    private double FindLongestSeason()
    {
        frequencies.Sort();
        double longest = 0;
        double below = 0;
        foreach (double frequency in frequencies)
        {
            // The first gap is the slowest wave's own frequency, and each later one that of a beat.
            if (frequency - below > Rounding * frequency)
            {
                longest = Math.Max(longest, 1 / (frequency - below));
            }

            below = frequency;
        }

        return longest;
    }
}
