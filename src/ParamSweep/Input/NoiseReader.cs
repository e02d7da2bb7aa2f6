using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Models.Noise;
using ParamSweep.Sweeps;

namespace ParamSweep.Input;

/// <summary>Checks the [noise] table, and refuses what cannot be done with noise.</summary>
internal static class NoiseReader
{
    private const string Example = "Write prey = \"sigma * prey\", or prey = { weather = \"sigma * prey\" }.";

    /// <summary>
    /// The states' own processes, then the named ones by name, so that draws do not depend on the order of the keys.
    /// Terms that are 0 in every row are left out.
    /// </summary>
    public static WienerProcess[] Read(SweepDocument document, NameResolver names)
    {
        string[] states = [.. document["equations"].Table.Select(entry => entry.Key)];
        Dictionary<string, Entry> keys = document["noise"].Keys(states, document.Names);
        List<List<NoiseTerm>> own = [];
        var named = new SortedDictionary<string, List<NoiseTerm>>(document.Names);
        foreach ((int state, string name) in states.Index().Where(state => keys.ContainsKey(state.Item)))
        {
            Entry entry = keys[name];
            if (entry.Value is not List<Entry> shares)
            {
                own.Add([Term(state, entry, names)]);
                continue;
            }

            RefuseRange(entry, shares);
            foreach (Entry share in shares)
            {
                named.TryAdd(share.Key, []);
                if (named[share.Key].Exists(term => term.State == state))
                {
                    throw share.Fault($"stands twice in the noise of '{name}'", "Add the two formulas together.");
                }

                named[share.Key].Add(Term(state, share, names));
            }
        }

        List<NoiseTerm>[] processes = [.. own, .. named.Values];
        if (processes.Sum(terms => terms.Count) > Limits.NoiseTerms)
        {
            throw document["noise"].Fault($"has over {Limits.NoiseTerms:N0} formulas", "Make the model smaller.");
        }

        return [.. processes.Select(WithoutZeros).Where(process => process.Terms.Count > 0)];
    }

    public static void RefuseMisfits(
        SweepDocument document, OdeSystem system, TimeSettings time, SolverSettings solver, SummarySettings summaries)
    {
        if (!system.HasNoise)
        {
            return;
        }

        if (solver.Method is Method.Auto or Method.Taylor)
        {
            throw Key("solver", "method").Fault(
                $"cannot be '{Labels.Of(solver.Method)}' with [noise], since a noisy path has no Taylor series",
                "Remove it to use rk4, or name rosenbrock for a stiff model.");
        }

        if (solver.Step is null)
        {
            throw document["noise"].Fault("needs solver.step", "Add a [solver] table with, say, step = 0.01.");
        }

        if (solver.Tolerance is not null)
        {
            throw Key("solver", "tolerance").Fault(
                "cannot be used with [noise], since refusing steps would bias the draws",
                "Remove it, and check the step by halving it.");
        }

        if (time.Until == Until.Settled)
        {
            throw Key("time", "until").Fault("cannot be 'settled' with [noise], which never settles", "Remove it.");
        }

        if (summaries.Lyapunov)
        {
            throw Key("summaries", "lyapunov").Fault("is not worked out with [noise]", "Switch it off.");
        }

        if (document.Events.SelectMany(table => table.Table).FirstOrDefault(key => key.Key == "when") is { } when)
        {
            throw when.Fault(
                "cannot be used with [noise], since a noisy path crosses a level countless times at once",
                "Look at set times: every = 1, with set = { prey = \"if(prey >= 80, prey / 2, prey)\" }.");
        }

        Entry Key(string table, string key) => document[table].Table.Find(entry => entry.Key == key) ?? document[table];
    }

    private static WienerProcess WithoutZeros(List<NoiseTerm> terms) =>
        new(terms.FindAll(term => !term.Strength.Is(0)));

    private static NoiseTerm Term(int state, Entry entry, NameResolver names)
    {
        if (entry.Value is not (string or double))
        {
            throw entry.Fault("must be a formula or a number", $"{Example} Sweep sigma under [parameters].");
        }

        Expr strength = names.Formula(entry);
        return strength.IsConstant && !double.IsFinite(strength.Value)
            ? throw entry.Fault($"comes to {strength.Value}", "Mend its expression.")
            : new NoiseTerm(state, strength);
    }

    /// <summary>A range or a distribution would otherwise be read as processes named by its keys.</summary>
    private static void RefuseRange(Entry entry, List<Entry> shares)
    {
        if (shares.Count == 0)
        {
            throw entry.Fault("names no process", Example);
        }

        if (shares.Exists(share => share.Key is "from" or "to" or "distribution"))
        {
            throw entry.Fault("cannot be swept in place", $"{Example} Sweep sigma under [parameters].");
        }
    }
}
