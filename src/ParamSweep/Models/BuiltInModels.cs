namespace ParamSweep.Models;

/// <summary>The model files that ship inside the library.</summary>
internal static class BuiltInModels
{
    private const string Ending = ".toml";

    public static IReadOnlyList<string> Names { get; } =
        [.. typeof(BuiltInModels).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(Ending, StringComparison.Ordinal)).Select(name => name[..^Ending.Length])
            .Order(StringComparer.Ordinal)];

    public static string Text(string name)
    {
        Stream file = typeof(BuiltInModels).Assembly.GetManifestResourceStream(name + Ending)
            ?? throw new InputException($"There is no built-in model '{name}'.", Suggestion.Remedy(name, Names));
        using var reader = new StreamReader(file);
        return reader.ReadToEnd();
    }

    /// <summary>Each file begins with its description.</summary>
    public static string Description(string name) => Text(name).Split('"')[1];
}
