using System.Text.RegularExpressions;

namespace ParamSweep.Input.Xpp;

/// <summary>Rewrites <c>global SIGN CONDITION {x=...;y=...}</c> as an event with the key <c>when</c>.</summary>
internal static partial class OdeGlobal
{
    /// <param name="text">What follows the keyword.</param>
    public static Entry Translate(string text, OdeLine line, OdeScope scope)
    {
        if (Parts().Match(text) is not { Success: true } parts)
        {
            throw line.Fault(
                "This global line is not a sign, a condition and assignments.",
                "Write, say, global 1 {v-1} {v=0;n=n+1}.");
        }

        string comparison = parts.Groups["sign"].Value switch
        {
            "1" or "+1" => ">=",
            "-1" => "<=",
            "0" => throw line.Fault(
                "A global line with the sign 0 acts only if a step happens to end exactly on the condition.",
                "Give the sign 1 for a crossing upwards, or -1 for one downwards. Set initial values with init."),
            _ => throw line.Fault("The sign of a global line must be 1 or -1.", "Give 1 for a crossing upwards."),
        };
        string condition = $"({scope.Translate(parts.Groups["condition"].Value, line)}) {comparison} 0";
        List<Entry> keys =
        [
            new("when", condition, line.Place),
            new("set", Assignments(parts.Groups["assignments"].Value, line, scope), line.Place),
        ];
        return new Entry("[[events]]", keys, line.Place);
    }

    /// <summary>
    /// An event sets all its targets at once. XPPAUT sets the states in turn, so that each formula sees those before
    /// it, while parameters and named terms keep their old values to the end.
    /// </summary>
    private static List<Entry> Assignments(string text, OdeLine line, OdeScope scope)
    {
        List<Entry> targets = [];
        foreach (string assignment in text.Split(';', StringSplitOptions.TrimEntries).Where(part => part.Length > 0))
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [var name, var formula])
            {
                throw line.Fault($"'{assignment}' is not an assignment.", "Write name=formula.");
            }

            if (name.ToLowerInvariant() is "out_put" or "arret" or "no_interp")
            {
                throw line.Unsupported($"{name} in a global line");
            }

            string target = scope.Target(name, line);
            string value = scope.Translate(formula, line);
            targets.RemoveAll(earlier => earlier.Key == target);
            targets.Add(new Entry(target, value, line.Place));
            if (scope.States.Contains(target))
            {
                scope.Assign(target, value, line);
            }
        }

        scope.ForgetAssignments();
        return targets;
    }

    [GeneratedRegex(
        @"^(?<sign>[^\s{]+)\s*(?:\{(?<condition>[^{}]*)\}\s*|\s(?<condition>[^{}]+))\{(?<assignments>[^{}]*)\}$")]
    private static partial Regex Parts();
}
