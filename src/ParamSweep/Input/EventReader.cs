using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Models.Switches;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Input;

/// <summary>Checks the [[events]] tables.</summary>
internal sealed class EventReader
{
    /// <summary>The corners of this many axes are tried. Further axes move together with these.</summary>
    private const int MostCornerAxes = 12;

    private readonly List<(Entry Table, Dictionary<string, Entry> Keys)> tables = [];
    private readonly List<string> states;
    private readonly NameResolver names;
    private readonly StringComparer same;
    private readonly double start;

    /// <param name="names">Gives parameters their values at the start.</param>
    public EventReader(SweepDocument document, NameResolver names)
    {
        this.names = names;
        states = [.. document["equations"].Table.Select(entry => entry.Key)];
        same = document.Names;
        start = SettingsReader.Start(document["time"]) ?? 0;
        foreach (Entry table in document.Events)
        {
            if (tables.Count == Limits.Events)
            {
                throw table.Fault($"stands over {Limits.Events} times", "Join events that share their times.");
            }

            tables.Add((table, table.Keys("at", "every", "rate", "when", "set", "duration")));
        }

        List<Entry> parameters = document["parameters"].Table;
        Changing = [.. tables.SelectMany(each => Targets(each.Table, each.Keys))
            .Where(target => !states.Contains(target.Key, same))
            .Select(target => Parameter(target, parameters))
            .Distinct()];
        FirstChanging = names.Axes.Count + (document.IsKeyed ? Crossed.KeyParts : 0);
        Live = names.WithChanging(Changing, FirstChanging);
    }

    /// <summary>The parameters that events set.</summary>
    public List<Entry> Changing { get; }

    /// <summary>Gives parameters the values that events have left them.</summary>
    public NameResolver Live { get; }

    /// <summary>The count of inputs: the axes, and with any event or noise a key for random draws.</summary>
    public int FirstChanging { get; }

    /// <param name="most">How often an event may happen in a row.</param>
    public ModelEvent[] Read(double end, double most) =>
        [.. tables.Select(each => Read(each.Table, each.Keys, end, most))];

    private static List<Entry> Targets(Entry table, Dictionary<string, Entry> keys) =>
        keys.GetValueOrDefault("set")?.Value is List<Entry> { Count: > 0 } targets
            ? targets
            : throw table.Fault("sets nothing", "Add, say, set = { prey = \"0.5 * prey\" }.");

    private Entry Parameter(Entry target, List<Entry> parameters)
    {
        IEnumerable<string> known = states.Concat(parameters.Select(parameter => parameter.Key));
        return parameters.Find(parameter => same.Equals(parameter.Key, target.Key))
            ?? throw target.Fault("is not a state or a parameter", Suggestion.Remedy(target.Key, known));
    }

    private ModelEvent Read(Entry table, Dictionary<string, Entry> keys, double end, double most)
    {
        Entry[] timings = [.. keys.Values.Where(key => key.Key is "at" or "every" or "rate" or "when")];
        if (timings is not [var when])
        {
            throw table.Fault(
                "needs one of at, every, rate and when",
                "Write at = [10, 20], or every = 1, or rate = 0.05, or when = \"prey >= 80\".");
        }

        var timing = Enum.Parse<Timing>(when.Key, ignoreCase: true);
        List<double>? times = timing == Timing.At ? when.Value as List<double> : null;
        if (times is not null && (times.Count is 0 or > Limits.Times || times.Min() < start))
        {
            throw when.Fault(
                $"needs 1 to {Limits.Times:N0} times, none {(start == 0 ? "negative" : "before time.start")}",
                $"Write, say, at = [{start + 10}, {start + 20}].");
        }

        times = times?.ConvertAll(time => Clock.Elapsed(start, time));

        Expr? pace = null;
        if (times is null && timing != Timing.When)
        {
            double least = timing == Timing.Every ? end / most : 0;
            double greatest = timing == Timing.Rate ? most / end : double.MaxValue;
            pace = Checked(when, least, greatest, $"A row may meet one event up to {most:N0} times.");
        }

        int draws = 0;
        Dictionary<int, Expr> setStates = [];
        Dictionary<int, Expr> setParameters = [];
        foreach (Entry target in Targets(table, keys))
        {
            Expr value = Live.Formula(target, () => Expr.Changing(FirstChanging + Changing.Count + draws++));
            int state = states.FindIndex(name => same.Equals(name, target.Key));
            if (state >= 0)
            {
                setStates[state] = value;
            }
            else
            {
                setParameters[Changing.FindIndex(entry => same.Equals(entry.Key, target.Key))] = value;
            }
        }

        Expr? duration = null;
        if (keys.TryGetValue("duration", out Entry? lasting))
        {
            if (setParameters.Count == 0)
            {
                throw lasting.Fault("puts parameters back, and this event sets none", "Remove it.");
            }

            duration = Checked(lasting, 0, double.MaxValue, "");
        }

        return new ModelEvent(
            timing, pace, [.. (times ?? []).Distinct().Order()], setStates, setParameters, duration, draws)
        {
            Condition = timing == Timing.When ? Condition(when) : null,
        };
    }

    private Expr Condition(Entry entry)
    {
        const string Example = "Compare with <, <=, > or >=, as in when = \"prey >= 80\".";
        Expr condition = entry.Value is string
            ? Live.Formula(entry)
            : throw entry.Fault("must be a condition", Example);
        if (!condition.IsContinuous && !condition.Dependence.HasFlag(Dependence.Events))
        {
            throw entry.Fault("never changes in a row, so the event would never happen", "Use a state or t in it.");
        }

        return ModeFreezer.IsPiecewiseConstant(condition)
            ? condition
            : throw entry.Fault("must be a condition that holds for a while, which == does not", Example);
    }

    /// <summary>
    /// A value that is fixed for a row. It is checked here at the corners of the sweep, and by each row.
    /// </summary>
    private Expr Checked(Entry entry, double least, double greatest, string reason)
    {
        if (entry.IsSwept)
        {
            throw entry.Fault(
                "cannot be swept in place", $"Write {entry.Key} = \"name\", and sweep that under [parameters].");
        }

        Expr value = names.Fixed(entry);
        if (entry.Key != "at" && Live.Formula(entry).Dependence.HasFlag(Dependence.Events))
        {
            throw entry.Fault(
                "uses a parameter that an event changes, but is fixed for a row", "Give it a parameter of its own.");
        }

        double origin = entry.Key == "at" ? start : 0;
        value = value.IsConstant && origin != 0 ? Clock.Elapsed(origin, value.Value) : value - origin;
        foreach (double extreme in AtCorners(value))
        {
            if (double.IsNaN(extreme) || extreme < 0)
            {
                throw entry.Fault(
                    $"can be {extreme + origin:g6}",
                    origin == 0 ? "It must not be negative." : "It must not come before time.start.");
            }

            if (extreme < least || extreme > greatest)
            {
                throw entry.Fault($"can be {extreme:g6}, at which the run would never end", reason);
            }
        }

        return value;
    }

    /// <summary>A formula's values where each axis that it uses is at one of its ends.</summary>
    private IEnumerable<double> AtCorners(Expr value)
    {
        int[] used = [.. Expr.InOrder([value]).Where(node => node.Operation == Operation.Input)
            .Select(node => node.Index).Distinct()];
        var evaluator = new Evaluator([value]);
        double[] inputs = new double[names.Axes.Count];
        double[] result = new double[1];
        int corners = 1 << Math.Min(used.Length, MostCornerAxes);
        for (int corner = 0; corner < corners; corner++)
        {
            for (int i = 0; i < used.Length; i++)
            {
                (double low, double high) = names.Axes[used[i]].Range;
                bool isHigh = (corner & (1 << (i % MostCornerAxes))) != 0;
                inputs[used[i]] = isHigh ? high : low;
            }

            evaluator.Evaluate(0, [], inputs, result);
            yield return result[0];
        }
    }
}
