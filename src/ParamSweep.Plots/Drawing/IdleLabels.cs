using System.Text.RegularExpressions;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots.Drawing;

/// <summary>Finds the keys of <c>[plot] labels</c> that no picture of a result could use.</summary>
internal static partial class IdleLabels
{
    private static readonly string[] OtherWords =
        ["true", "false", "True", "False", "TRUE", "FALSE", "and", "or", "not", "pi", "π", "none", "other", "sets"];

    /// <summary>
    /// A warning for each. A key may be a formula, a contour or a set of survivors, so its words are tried.
    /// </summary>
    public static IEnumerable<string> Warnings(PlotRequest request, Sweep sweep, IReadOnlyList<Column> columns)
    {
        string[] names =
        [
            .. columns.Select(column => column.Name),
            .. sweep.System.Quantities.Select(quantity => quantity.Name),
            .. columns.SelectMany(column => column.Categories),
            .. sweep.Constants.Select(constant => constant.Key),
            .. sweep.Data?.Series.Select(series => series.Heading) ?? [],
        ];
        HashSet<string> known = [.. names.SelectMany(WordsIn), .. OtherWords];
        foreach (string key in request.Labels.Keys)
        {
            if (WordsIn(key).FirstOrDefault(word => !known.Contains(word)) is { } unknown)
            {
                string remedy = Suggestion.Nearest(unknown, names) is { } nearest
                    ? $"Did you mean '{nearest}'?"
                    : "Give the name of a column, a state or a category.";
                yield return $"plot.labels has '{key}', but the result has nothing named '{unknown}'. {remedy}";
            }
        }
    }

    private static IEnumerable<string> WordsIn(string text) =>
        Word().Matches(Quoted().Replace(text, " ")).Select(match => match.Value);

    /// <summary>A name that is neither a function's nor the exponent of a number.</summary>
    [GeneratedRegex(@"(?<![\w.])[\p{L}_]\w*\b(?!\s*\()")]
    private static partial Regex Word();

    /// <summary>Text in quotes, which may be any cell of a user's table.</summary>
    [GeneratedRegex("\"[^\"]*\"|'[^']*'")]
    private static partial Regex Quoted();
}
