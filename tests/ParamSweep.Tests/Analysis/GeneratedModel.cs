using System.Text.RegularExpressions;
using CsCheck;

namespace ParamSweep.Tests.Analysis;

/// <summary>
/// An ecological or epidemic model, perhaps with a season or a switch, swept over its parameter p. In its formulas,
/// {a|b} gives two spellings of one term.
/// </summary>
internal sealed partial record GeneratedModel(GeneratedModel.State[] States, string Drive, double[] Values)
{
    /// <summary>Each is a factor near 1. X stands for the watched state, and LEVEL for its threshold.</summary>
    private static readonly string[] Drives =
    [
        "1",
        "{1 + a*cos(2*pi*t/year)|1 - a + 2*a*cos(pi*t/year)^2}",
        "{if(mod(t, year) < year/4, 1 - a, 1)|1 - a*(t/year - floor(t/year) < 0.25)}",
        "{1 + a*sign(sin(2*pi*t/year))|if(mod(t/year, 1) < 0.5, 1 + a, 1 - a)}",
        "{1 - a*heav(X - LEVEL)|if(X < LEVEL, 1, 1 - a)}",
    ];

    private static readonly Family[] Families =
    [
        new("x", 0.6, 0.2, 2, [new("x", "{p*x*(drive - x)|p*drive*x - p*x^2}", 0.1)]),
        new("x", 1, 1, 6,
        [
            new("x", "{x*(drive - x/p) - x*y/(1 + x)|drive*x - x*x/p - y*(1 - 1/(1 + x))}", 1),
            new("y", "{y*(x/(1 + x) - 0.2 - b/2)|x*y/(x + 1) - 0.2*y - b*y/2}", 0.5),
        ]),
        new("x", 0.5, 1, 6,
        [
            new("x", "{x*(drive - x/p) - y*(1 - exp(-x))|x*drive - x^2/p + y*expm1(-x)}", 1),
            new("y", "{y*(1 - exp(-x) - 0.2 - b/2)|y - y*exp(-x) - (0.2 + b/2)*y}", 0.5),
        ]),
        new("x", 0.5, 0.2, 1.6,
        [
            new("x", "{x*(drive - x - p*y)|drive*x - x^2 - p*x*y}", 0.2),
            new("y", "{y*(1 - y - 2*b*x)|y - y*(y + 2*b*x)}", 0.3),
        ]),
        new("I", 0.01, 1.5, 6,
        [
            new("S", "{b/20*(1 - S) - p*drive*S*I|b/20 - S*(b/20 + p*drive*I)}", 0.5),
            new("I", "{p*drive*S*I - I|I*(S*p*drive - 1)}", 0.001),
        ]),
        new("I", 0.005, 1.5, 6,
        [
            new("S", "{b/20*(1 - S) - p*drive*S*I|b/20 - S*(b/20 + p*drive*I)}", 0.5),
            new("E", "{p*drive*S*I - 2*E|2*(S*I*p*drive/2 - E)}", 0),
            new("I", "{2*E - I|E - I + E}", 0.001),
        ]),

        // With few births, infections fall through many decades between outbreaks.
        new("I", 0.001, 5, 18,
        [
            new("S", "{b/400*(1 - S) - p*drive*S*I|b/400 - S*(b/400 + p*drive*I)}", 0.1),
            new("E", "{S*(1 - exp(-p*drive*I)) - E|S - E - S*exp(-I*p*drive)}", 0.001),
            new("I", "{E - I|-(I - E)}", 0.001),
        ]),
        new("I", 0.05, 0.5, 5,
        [
            new("S", "{b/4*R - p*drive*S*I|-(I*S*drive*p - R*b/4)}", 0.99),
            new("I", "{p*drive*S*I - I|I*(S*p*drive - 1)}", 0.01),
            new("R", "{I - b/4*R|-b*R/4 + I}", 0),
        ]),
    ];

    public static Gen<GeneratedModel> Any { get; } = Gen.Select(
        Gen.Int[0, Families.Length - 1], Gen.Int[0, Drives.Length - 1], Gen.Int[5, 90], Gen.Int[10, 90], Gen.Int[4, 25],
        (family, drive, a, b, year) => Families[family].With(Drives[drive]) with
        {
            Parameters = $"a = {a / 100.0}\nb = {b / 100.0}\nyear = {year}",
        });

    public string Parameters { get; init; } = "";

    public int Spelling { get; init; }

    public double End { get; init; } = 1500;

    public string Method { get; init; } = "rk4";

    /// <summary>The sweep file.</summary>
    public override string ToString()
    {
        string rates = string.Concat(States.Select(state => $"{state.Name} = '{state.Rate}'\n"));
        string starts = string.Concat(States.Select(state => $"{state.Name} = {state.Start}\n"));
        string p = Values.Length == 1 ? $"{Values[0]}" : $"[{string.Join(", ", Values)}]";
        string text = $"[definitions]\ndrive = '{Drive}'\n[equations]\n{rates}[initial]\n{starts}"
            + $"[parameters]\np = {p}\n{Parameters}\n[time]\nend = {End}\ntransient = 900\n"
            + $"[solver]\nmethod = '{Method}'\nmax_steps = 1000000\n";
        return Spellings().Replace(text, both => both.Groups[1 + Spelling].Value);
    }

    [GeneratedRegex(@"\{([^|]*)\|([^}]*)\}")]
    private static partial Regex Spellings();

    internal sealed record State(string Name, string Rate, double Start);

    /// <param name="Watched">The state that a threshold policy looks at.</param>
    /// <param name="Level">The threshold.</param>
    /// <param name="Low">The least value of p.</param>
    /// <param name="High">Its greatest.</param>
    private sealed record Family(string Watched, double Level, double Low, double High, State[] States)
    {
        public GeneratedModel With(string drive) => new(
            States,
            drive.Replace("LEVEL", $"{Level}", StringComparison.Ordinal)
                .Replace("X", Watched, StringComparison.Ordinal),
            [.. Enumerable.Range(0, 8).Select(i => Math.Round(Low + (High - Low) * i / 7, 3))]);
    }
}
