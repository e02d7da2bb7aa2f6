namespace ParamSweep.Input;

/// <summary>Finds names that are given more than once.</summary>
internal static class Repeats
{
    /// <summary>The earliest name that comes again; null if all differ.</summary>
    public static string? First(IEnumerable<string> names) =>
        names.CountBy(name => name).FirstOrDefault(count => count.Value > 1).Key;
}
