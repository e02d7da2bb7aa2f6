namespace ParamSweep;

/// <summary>How files spell the names of an enumeration: SaddleFocus is saddle-focus.</summary>
internal static class Labels
{
    public static string Of(Enum value) => string.Concat(
        value.ToString().Select((c, i) => char.IsUpper(c) && i > 0 ? $"-{c}" : $"{c}")).ToLowerInvariant();

    public static string[] All<T>()
        where T : struct, Enum => [.. Enum.GetValues<T>().Select(value => Of(value))];
}
