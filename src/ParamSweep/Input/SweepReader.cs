using ParamSweep.Input.Toml;
using ParamSweep.Input.Xpp;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Input;

/// <summary>
/// Reads a sweep file, an .ode file or a built-in model, and checks all of it before any work is done.
/// </summary>
internal static class SweepReader
{
    /// <summary>Models that build on models go this deep only when they go round in a circle.</summary>
    private const int DeepestModel = 16;

    /// <param name="sweep">A path, or a built-in model's name.</param>
    /// <param name="overrides">The texts of <c>--set</c>.</param>
    /// <param name="amend">May change the tables last of all.</param>
    public static Sweep Load(string sweep, IReadOnlyList<string> overrides, Action<SweepDocument>? amend = null)
    {
        var document = new SweepDocument(sweep);
        Include(document, Read(sweep, null, document), sweep, 0);
        return Finish(document, sweep, overrides, detached: false, amend);
    }

    /// <param name="file">The path that messages name, and that other paths are relative to.</param>
    public static Sweep Parse(string text, string file, IReadOnlyList<string>? overrides = null)
    {
        var document = new SweepDocument(file);
        Include(document, text.ReplaceLineEndings("\n"), file, 0);
        return Finish(document, file, overrides ?? [], detached: false);
    }

    /// <summary>Reads the text that a result holds, without opening any file.</summary>
    public static Sweep Recall(string text, string result, IReadOnlyList<string> overrides)
    {
        var document = new SweepDocument(result);
        document.Overlay([.. new TomlFile(result).Parse(text).Where(entry => entry.Key != "community")]);
        return Finish(document, result, overrides, detached: true);
    }

    private static Sweep Finish(
        SweepDocument document, string file, IReadOnlyList<string> overrides, bool detached,
        Action<SweepDocument>? amend = null)
    {
        foreach (string setting in overrides)
        {
            Setting.Apply(setting, document);
        }

        amend?.Invoke(document);
        return new SweepResolver(document, detached).Resolve(Path.GetFileNameWithoutExtension(file));
    }

    private static string Read(string source, SourceLine? place, SweepDocument document)
    {
        if (BuiltInModels.Names.Contains(source))
        {
            return BuiltInModels.Text(source);
        }

        if (File.Exists(source))
        {
            return TextFile.Read(source, place, document.Warnings);
        }

        throw new InputException(
            $"'{source}' is neither a file nor a built-in model.",
            $"Check the path, or name a model. {Suggestion.Remedy(Path.GetFileName(source), BuiltInModels.Names)}",
            place);
    }

    private static void Include(SweepDocument document, string text, string file, int depth)
    {
        if (OdeFile.Is(file))
        {
            document.Names = StringComparer.OrdinalIgnoreCase;
            foreach ((string table, Entry entry) in OdeFile.Parse(text, file, document.Warnings))
            {
                if (table == "events")
                {
                    document.Events.Add(entry);
                }
                else
                {
                    document.Put(table, entry);
                }
            }

            return;
        }

        List<Entry> entries = new TomlFile(file).Parse(text);
        if (entries.Find(entry => entry.Key == "model") is { } model)
        {
            string source = BuiltInModels.Names.Contains(model.Text) ? model.Text : model.FilePath;
            if (depth >= DeepestModel)
            {
                throw model.Fault(
                    $"leads back to itself, or through over {DeepestModel} models", "Name another model.");
            }

            Include(document, Read(source, model.Place, document), source, depth + 1);
        }

        document.Overlay(entries);
    }
}
