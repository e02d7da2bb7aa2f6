using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Sweeps;

/// <summary>Reads a sweep file or a built-in model, and checks all of it before any work is done.</summary>
internal static class SweepReader
{
    /// <summary>Models that build on models go this deep only when they go round in a circle.</summary>
    private const int DeepestModel = 16;

    /// <param name="sweep">A path, or a built-in model's name.</param>
    /// <param name="overrides">The texts of <c>--set</c>.</param>
    public static Sweep Load(string sweep, IReadOnlyList<string> overrides) =>
        Parse(Read(sweep, null), sweep, overrides);

    /// <param name="file">The path that messages name, and that a model's path is relative to.</param>
    public static Sweep Parse(string text, string file, IReadOnlyList<string>? overrides = null)
    {
        var document = new SweepDocument(file);
        Include(document, text, file, 0);
        foreach (string setting in overrides ?? [])
        {
            document.Set(setting);
        }

        return Resolve(document, Path.GetFileNameWithoutExtension(file));
    }

    /// <summary>Reads the text that a result holds, without opening any file.</summary>
    public static Sweep Recall(string text, string result, IReadOnlyList<string> overrides)
    {
        var document = new SweepDocument(result);
        document.Overlay([.. new TomlFile(result).Parse(text).Where(entry => entry.Key != "community")]);
        overrides.ToList().ForEach(document.Set);
        return Resolve(document, result);
    }

    private static string Read(string source, SourceLine? place)
    {
        try
        {
            return BuiltInModels.Names.Contains(source) ? BuiltInModels.Text(source) : File.ReadAllText(source);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                File.Exists(source)
                    ? $"Cannot read '{source}': {fault.Message}"
                    : $"'{source}' is neither a file nor a built-in model.",
                $"Check the path, or name a model. {Suggestion.Remedy(Path.GetFileName(source), BuiltInModels.Names)}",
                place);
        }
    }

    private static void Include(SweepDocument document, string text, string file, int depth)
    {
        List<Entry> entries = new TomlFile(file).Parse(text);
        if (entries.Find(entry => entry.Key == "model") is { } model)
        {
            string source = BuiltInModels.Names.Contains(model.Text)
                ? model.Text
                : Path.Combine(Path.GetDirectoryName(file) ?? "", model.Text);
            Include(document, depth < DeepestModel
                ? Read(source, model.Place)
                : throw model.Fault("leads back to itself", "Name another model."), source, depth + 1);
        }

        document.Overlay(entries);
    }

    private static Sweep Resolve(SweepDocument document, string name)
    {
        List<Entry> equations = document["equations"].Table;
        if (equations.Count == 0)
        {
            throw document["equations"].Fault(
                "is missing or empty", "Give [equations], or name a model: model = \"lotka-volterra\".");
        }

        string[] states = [.. equations.Select(entry => entry.Key)];
        Dictionary<string, Entry> starts = document["initial"].Keys(states);
        var names = new NameResolver(document);
        VaryingValue[] values = [.. document.Values.Select(value => new VaryingValue(
            value.Entry.Key + (value.IsStart ? "_initial" : ""), names.Fixed(value.Entry), value.Entry.Place))];
        document["definitions"].Table.ForEach(entry => names.Resolve(entry));
        OdeSystem system = OdeSystemBuilder.Build(
            [.. equations.Select(
                equation => (equation.Key, names.Resolve(equation), names.Fixed(starts.GetValueOrDefault(equation.Key)
                ?? throw equation.Fault(
                    "has no start", $"Add {equation.Key} = 1, or another value, under [initial]."))))],
            [.. names.Axes.Select(axis => axis.Range)]);
        RefuseUnusedAxes(document, names);
        TimeSettings time = SettingsReader.Time(document["time"]);
        ExtinctionSettings? extinction = SettingsReader.Extinction(document["extinction"], states);
        bool populations = extinction is not null
            || (states.Length > 1 && system.States.All(state => state.Kind == StateKind.Multiplicative));
        Lattice? lattice = document["refine"].Table.Count > 0 ? new Lattice(document["refine"], names.Axes) : null;
        return new Sweep
        {
            Name = name,
            System = system,
            Axes = [.. values.Where((_, i) => document.Values[i].Entry.IsSwept).Select((value, i) =>
                new SweptAxis(value.Column, lattice?.Grid.Axes[i] ?? names.Axes[i]))],
            Constants = [.. document.Values.Where(value => value.Entry.Value is double).Select(value =>
                ($"{(value.IsStart ? "initial" : "parameters")}.{value.Entry.Key}", value.Entry.Number))],
            Lattice = lattice,
            Sampling = lattice?.Grid ?? new Grid(names.Axes, document["parameters"].Place),
            Varying = [.. values.Where(value => value.Value.Dependence == Dependence.Inputs)],
            Time = time,
            Solver = SettingsReader.Solver(document["solver"], time),
            Extinction = extinction,
            Summaries = SettingsReader.Summaries(document["summaries"]),
            Text = document.Text,
            Warnings = [.. system.States.Where(
                state => populations && state is { Kind: StateKind.Multiplicative, MayStartNegative: true })
                .Select(state => $"{starts[state.Name].Place}: the population '{state.Name}' can start negative.")],
        };
    }

    /// <summary>A misspelt parameter of a model would otherwise be swept to no effect.</summary>
    private static void RefuseUnusedAxes(SweepDocument document, NameResolver names)
    {
        if (document["parameters"].Table.Find(
            entry => !names.IsUsed(entry.Key) && entry.IsSwept) is { } unused
            && Suggestion.Nearest(
                unused.Key, document["parameters"].Table.Select(entry => entry.Key).Where(names.IsUsed)) is { } meant)
        {
            throw unused.Fault("is swept, but nothing uses it", $"Did you mean '{meant}'?");
        }
    }
}
