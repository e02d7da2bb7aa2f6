using System.Collections.Specialized;
using System.Globalization;

namespace ParamSweep.Cli.Explorer;

/// <summary>Reads the values in a request's address.</summary>
internal static class Query
{
    public static long Row(this NameValueCollection query) =>
        long.TryParse(query["row"], CultureInfo.InvariantCulture, out long row) && row < long.MaxValue
            ? row
            : throw new InputException($"'{query["row"]}' is not a row's number.", "Give a whole number.");

    /// <summary>So many numbers with commas between them; null if the key is absent.</summary>
    public static double[]? Numbers(this NameValueCollection query, string key, int count)
    {
        double[]? numbers = query[key]?.Split(',').Select(Number).ToArray();
        return numbers is null || numbers.Length == count
            ? numbers
            : throw new InputException($"'{key}' in the address takes {count} numbers.", "Zoom out.");
    }

    /// <summary>The inputs that the user has changed, by their columns' names.</summary>
    public static Dictionary<string, double> Moved(this NameValueCollection query)
    {
        Dictionary<string, double> moved = [];
        foreach (string setting in query.GetValues("set") ?? [])
        {
            string[] parts = setting.Split('=', 2);
            moved[parts[0]] = Number(parts[^1]);
        }

        return moved;
    }

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number)
            ? number
            : throw new InputException($"'{text}' is not a number.", "Give a finite one.");
}
