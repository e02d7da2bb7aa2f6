using System.Text.RegularExpressions;
using ParamSweep.Expressions;

namespace ParamSweep.Input;

/// <summary>Recognises an equation whose key is a derivative, such as dN/dt, and gives the line to write.</summary>
internal static partial class RateKeys
{
    private const int LongestQuote = 120;

    /// <summary>Looks at a line that is not valid TOML.</summary>
    public static void RefuseDerivative(string text, SourceLine place)
    {
        string line = text.Split('\n').ElementAtOrDefault((int)place.Line - 1) ?? "";
        if (line.Split(["=", "<-"], 2, StringSplitOptions.TrimEntries) is [var key, var value]
            && Notation().Match(key) is { Success: true } match)
        {
            string formula = value.Split('#')[0].TrimEnd(' ', '\t', ';').Trim('"', '\'', '“', '”');
            throw Fault(key, match.Groups["state"].Value, formula, place);
        }
    }

    /// <summary>Looks at the equations. A key such as dN is a state like any other, unless it stands for N.</summary>
    public static void RefuseDerivatives(SweepDocument document)
    {
        HashSet<string> starts = new(document["initial"].Table.Select(start => start.Key), document.Names);
        foreach (Entry equation in document["equations"].Table)
        {
            bool isName = ExpressionParser.IsName(equation.Key);
            Match match = (isName ? RateName() : Notation()).Match(equation.Key);
            string state = match.Groups["state"].Value;
            if (match.Success && (!isName || StandsFor(equation, state, starts, document)))
            {
                string formula = equation.Value is string or double ? $"{equation.Value}" : "...";
                throw Fault(equation.Key, state, formula, equation.Place);
            }
        }
    }

    /// <summary>
    /// Whether dN is meant as the equation of N: either N has a start and no equation, or dN has no start and is
    /// written over a model that has N.
    /// </summary>
    private static bool StandsFor(Entry equation, string state, HashSet<string> starts, SweepDocument document)
    {
        if (!starts.Contains(state))
        {
            return false;
        }

        Entry? own = document["equations"].Table.Find(other => document.Names.Equals(other.Key, state));
        return own is null || (own.Place.File != equation.Place.File && !starts.Contains(equation.Key));
    }

    private static InputException Fault(string key, string state, string formula, SourceLine place) => new(
        $"An equation's key is the state's name alone, not {key}.",
        $"Under [equations], write: {state} = \"{(formula.Length > LongestQuote ? "..." : formula)}\"",
        place);

    /// <summary>dN/dt, d(N)/dt, dN(t)/dt, dN.dt, d/dt N, N' and N'(t).</summary>
    [GeneratedRegex("""
        ^(?: d\s*\(?(?<state>\w+)(?:\(t\))?\)?\s*[/.]\s*d[tT]
           | d\s*/\s*dt[\s(]+(?<state>\w+)\)?
           | (?<state>\w+)['’′](?:\(t\))? )$
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.NonBacktracking)]
    private static partial Regex Notation();

    /// <summary>dN, dNdt, dN_dt, d_N, Ndot and N_dot.</summary>
    [GeneratedRegex(@"^(?:(?<state>\w+?)_?dot|d_?(?<state>\w+?)(?:_?dt)?)$")]
    private static partial Regex RateName();
}
