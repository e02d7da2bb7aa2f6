using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;
using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Input;

/// <summary>Turns a sweep's tables into what is run, and refuses what does not fit together.</summary>
/// <param name="detached">Whether the tables are a result's, so that no file may be opened.</param>
internal sealed class SweepResolver(SweepDocument document, bool detached)
{
    /// <summary>Single precision tells no more times apart in a row than about this many.</summary>
    private const double SingleOccurrences = 1e4;

    private readonly List<Entry> equations = document["equations"].Table;

    private string[] States => [.. equations.Select(entry => entry.Key)];

    public Sweep Resolve(string name)
    {
        if (equations.Count == 0)
        {
            throw document["equations"].Fault(
                "is missing or empty", "Give [equations], or name a model: model = \"lotka-volterra\".");
        }

        if (equations.Count > Limits.States)
        {
            throw equations[Limits.States].Fault(
                $"is past the {Limits.States} states that a model may have", "Make it smaller.");
        }
        RateKeys.RefuseDerivatives(document);
        string[] tableFiles = [.. document.TableFiles];
        var sampling = new SamplingReader(document, detached);
        Observations? data =
            ObservationsReader.Read(document, States, SettingsReader.Start(document["time"]), detached);
        var forcing = new ForcingReader(document, detached);
        TimeSettings time = SettingsReader.Time(document["time"], data?.End);
        SolverSettings solver = SettingsReader.Solver(document["solver"], time);
        var names = new NameResolver(document, sampling.Scatters);
        forcing.Define(names, time, solver.Precision);
        VaryingValue[] values = [.. document.Values.Select(value => new VaryingValue(
            value.Entry.Key + (value.IsStart ? "_initial" : ""), names.Fixed(value.Entry), value.Entry.Place))];
        ExtinctionSettings? extinction = SettingsReader.Extinction(document["extinction"], States, document.Names);
        SummarySettings summaries = SettingsReader.Summaries(document["summaries"]);
        OdeSystem system = BuildSystem(names, time.End, solver.Precision, extinction);
        system = system with { Series = forcing.Used(names.Uses) };
        RefuseUnusedAxes(names);
        Lattice? lattice = document["refine"].Table.Count > 0
            ? LatticeReader.Read(document["refine"], names.Axes)
            : null;
        NoiseReader.RefuseMisfits(document, system, time, solver, summaries);
        RefuseMisfits(system, sampling, lattice, summaries);
        MilestoneReader.RefuseEarlyEnd(document, time, system, summaries);
        IReadOnlyList<Axis> axes = lattice?.Grid.Axes ?? names.Axes;
        return new Sweep
        {
            Name = name,
            System = system,
            Sampling = sampling.Build(axes, document.IsKeyed, document["parameters"].Place),
            Axes = [.. values.Where((_, i) => document.Values[i].Entry.IsSwept)
                .Select((value, i) => new SweptAxis(value.Column, axes[i]))],
            Constants = [.. document.Values.Where(value => value.Entry.Value is double).Select(value =>
                ($"{(value.IsStart ? "initial" : "parameters")}.{value.Entry.Key}", value.Entry.Number))],
            Design = sampling.Settings,
            Lattice = lattice,
            Replicates = sampling.Replicates,
            Varying = [.. values.Where(value => value.Value.Dependence == Dependence.Inputs)],
            Time = time,
            Solver = solver,
            Extinction = extinction,
            Summaries = summaries,
            Data = data,
            TableFiles = tableFiles,
            Text = document.Text,
            Plot = PlotReader.Read(document["plot"]),
            PlotText = document.PlotText,
            Warnings = [.. document.Warnings, .. IdleAxes(names), .. Doubts(system, sampling, extinction)],
        };
    }

    private static (string Name, Expr Formula) Output(Entry entry, NameResolver names)
    {
        NameResolver.RequireName(entry);
        return (entry.Key, names.Formula(entry));
    }

    private static bool SetsParameterFromState(ModelEvent change) =>
        change.Parameters.Values.Any(value => value.Dependence.HasFlag(Dependence.States));

    private OdeSystem BuildSystem(NameResolver names, double end, Precision precision, ExtinctionSettings? extinction)
    {
        Dictionary<string, Entry> starts = document["initial"].Keys(States, document.Names);
        var events = new EventReader(document, names);
        foreach (Entry definition in document["definitions"].Table)
        {
            events.Live.Resolve(definition);
        }

        List<(string Name, Expr Rate, Expr Start)> states = [];
        foreach (Entry equation in equations)
        {
            Expr rate = events.Live.Resolve(equation);
            Entry start = starts.GetValueOrDefault(equation.Key)
                ?? throw equation.Fault("has no initial value",
                    $"Add {equation.Key} = 1, or another value, under [initial].");
            states.Add((equation.Key, rate, names.Fixed(start)));
        }

        if (Expr.InOrder(states.Select(state => state.Rate)).Count(node => !node.IsConstant) > Limits.ModelOperations)
        {
            throw document["equations"].Fault(
                $"has over {Limits.ModelOperations:N0} operations", "Make the model smaller.");
        }

        return OdeSystemBuilder.Build(
            [.. states],
            [.. names.Axes.Select(axis => axis.Range)],
            new OdeSystem([], events.FirstChanging)
            {
                Changing = [.. events.Changing.Select(names.Fixed)],
                Events = events.Read(end, precision == Precision.Single ? SingleOccurrences : Limits.Occurrences),
                Noise = NoiseReader.Read(document, events.Live),
                Outputs = [.. document["outputs"].Table.Select(entry => Output(entry, events.Live))],
                Milestones = MilestoneReader.Read(document["milestones"], events.Live),
            },
            isPopulation: i => extinction?.Thresholds[i] is not null);
    }

    private void RefuseMisfits(OdeSystem system, SamplingReader sampling, Lattice? lattice, SummarySettings summaries)
    {
        if (lattice is not null && (sampling.Replicates > 1 || system.IsRandom))
        {
            throw document["refine"].Fault(
                "needs one outcome at each point", "Remove it, or the replicates, noise and random events.");
        }

        if (summaries.Lyapunov
            && system.Events.Any(SetsParameterFromState))
        {
            throw document["summaries"].Fault(
                "asks for lyapunov, which cannot follow an event that sets a parameter from a state", "Switch it off.");
        }

        if (summaries.Lyapunov && system.Events.Any(e => e.Duration is not null && e.Condition is not null))
        {
            throw document["summaries"].Fault(
                "asks for lyapunov, which cannot follow an event that has both when and duration", "Switch it off.");
        }
    }

    private IEnumerable<string> Doubts(OdeSystem system, SamplingReader sampling, ExtinctionSettings? extinction)
    {
        bool populations = extinction is not null
            || (system.States.Count > 1 && system.States.All(state => state.Kind == StateKind.Multiplicative));
        foreach (StateEquation state in system.States.Where(
            state => populations && state is { Kind: StateKind.Multiplicative, MayStartNegative: true }))
        {
            Entry start = document["initial"].Table.Find(entry => document.Names.Equals(entry.Key, state.Name))!;
            yield return $"{start.Place}: the population '{state.Name}' can start negative.";
        }

        if (sampling.Replicates > 1 && !system.IsRandom)
        {
            yield return $"{document["sampling"].Place}: nothing is random, so a point's replicates are all alike.";
        }
    }

    private IEnumerable<string> IdleAxes(NameResolver names)
    {
        HashSet<string> needed = names.Uses.Needed();
        return document["parameters"].Table.Where(entry => entry.IsSwept && !needed.Contains(entry.Key) && !detached)
            .Select(entry =>
                $"{entry.Place}: '{entry.Key}' is swept, but no equation, start, event or output depends on it.");
    }

    /// <summary>A misspelt parameter of a model would otherwise be swept to no effect.</summary>
    private void RefuseUnusedAxes(NameResolver names)
    {
        List<Entry> parameters = document["parameters"].Table;
        foreach (Entry unused in parameters.Where(
            entry => !names.Uses.Has(entry.Key) && entry.IsSwept && entry.Place.Line > 0 && !detached).Take(8))
        {
            IEnumerable<string> used = parameters.Select(entry => entry.Key).Where(names.Uses.Has);
            if (Suggestion.Nearest(unused.Key, used) is { } meant)
            {
                throw unused.Fault("is swept, but nothing uses it", $"Did you mean '{meant}'?");
            }
        }
    }
}
