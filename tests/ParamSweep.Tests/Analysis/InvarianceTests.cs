using System.Collections.Concurrent;

namespace ParamSweep.Tests.Analysis;

/// <summary>How a model is written, and how it is run, changes no confident verdict and no summary.</summary>
public sealed class InvarianceTests
{
    private const int Models = 8;

    /// <summary>The relative accuracy of a range, a period or an equilibrium at the default settings.</summary>
    private const double Accuracy = 1e-4;

    /// <summary>A trough gathers the relative errors of all the steps down to it.</summary>
    private const double TroughAccuracy = 1e-3;

    private const double Rare = 1e-6;

    /// <summary>Near the least number that can be held, a population has no relative accuracy.</summary>
    private const double Vanishing = 1e-280;

    private static readonly ConcurrentDictionary<string, List<Solved>> Known = new();

    internal static readonly Dictionary<string, Func<GeneratedModel, GeneratedModel>> Changes = new()
    {
        ["rewriting the formulas"] = model => model with { Spelling = 1 },
        ["reordering the states"] = model => model with { States = [.. model.States.Skip(1), model.States[0]] },
        ["fixing the parameter"] = model => model with { Values = [model.Values[^2]] },
        ["adding a running total"] = model => model with
        {
            States = [new("total", $"1 + {model.States[^1].Name}", 0), .. model.States],
        },
        ["moving the end"] = model => model with { End = model.End + 2.7 },
        ["using dopri5"] = model => model with { Method = "dopri5" },
        ["using rosenbrock"] = model => model with { Method = "rosenbrock" },
    };

    public static TheoryData<string> ChangeNames => [.. Changes.Keys];

    [Theory]
    [MemberData(nameof(ChangeNames))]
    public void The_answer_survives(string change) =>
        GeneratedModel.Any.Holds(Models, model => Assert.Empty(Disagreements(model, Changes[change](model))));

    internal static IEnumerable<string> Disagreements(GeneratedModel model, GeneratedModel changed) =>
        from value in changed.Values
        let before = Row(model, value)
        let after = Row(changed, value)
        where IsConfident(before) && IsConfident(after)
        from difference in Differences(model, before, after, sameWindow: model.End == changed.End)
        select $"at p = {value}, {difference}";

    private static Solved Row(GeneratedModel model, double value) =>
        Known.GetOrAdd(model.ToString(), text => Solved.All(text))[Array.IndexOf(model.Values, value)];

    private static bool IsConfident(Solved row) => row.Regime is not ("unsettled" or "failed");

    private static IEnumerable<string> Differences(GeneratedModel model, Solved before, Solved after, bool sameWindow)
    {
        if (before.Regime != after.Regime)
        {
            return [$"{before.Regime} becomes {after.Regime}"];
        }

        if (before.Regime is not ("steady" or "periodic"))
        {
            return [];
        }

        List<(string Column, double Slack)> limits =
            [("period", Accuracy * before["period"]), ("eigenvalue_real", Accuracy)];
        foreach (GeneratedModel.State state in model.States)
        {
            limits.Add(($"{state.Name}_equilibrium", Accuracy * before[$"{state.Name}_max"] + Vanishing));

            // A population that is fading away has its whole window in a trough.
            double accuracy = before[$"{state.Name}_max"] > Rare ? Accuracy : TroughAccuracy;
            limits.Add(Relative($"{state.Name}_max", accuracy));
            if (sameWindow)
            {
                limits.Add(Relative($"{state.Name}_min", TroughAccuracy));
                limits.Add(Relative($"{state.Name}_mean", accuracy));
            }
        }

        // A column that is null in either row claims nothing there.
        return limits.Where(limit => Math.Abs(before[limit.Column] - after[limit.Column]) > limit.Slack)
            .Select(limit => $"{limit.Column} goes from {before[limit.Column]} to {after[limit.Column]}");

        (string, double) Relative(string column, double share) =>
            (column, share * Math.Abs(before[column]) + Vanishing);
    }
}
