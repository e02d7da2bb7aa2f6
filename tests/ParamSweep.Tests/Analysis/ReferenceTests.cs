using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;

namespace ParamSweep.Tests.Analysis;

/// <summary>
/// Holds rows to reference.json: closed forms where known, else SciPy's DOP853 at a tolerance of 1e-12.
/// </summary>
public sealed class ReferenceTests
{
    private static readonly Dictionary<string, JsonNode> Cases = Load();

    private static readonly string[] LotkaVolterra =
        ["brandstetter", "evensen-1", "evensen-2", "evensen-3", "evensen-e", "tutorial", "geard-matlab", "bromley-lynx",
            "lv-at-", "lv-brief", "lv-near"];

    public static TheoryData<string> Names => [.. Cases.Keys];

    public static IEnumerable<object[]> AllCases =>
        from name in Cases.Keys
        from device in new[] { "cpu", "ilgpu-cpu" }
        select new object[] { name, device };

    public static IEnumerable<object[]> FixedStepCases =>
        from name in Cases.Keys
        where LotkaVolterra.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal))
        from device in new[] { "cpu", "ilgpu-cpu" }
        select new object[] { name, device };

    [Theory]
    [MemberData(nameof(FixedStepCases))]
    public void A_fixed_step_gives_the_reference_values(string name, string device) =>
        Check(Cases[name], Solve(Cases[name], device, "solver.step=0.001"));

    [Theory]
    [MemberData(nameof(AllCases))]
    public void Error_control_gives_the_reference_values(string name, string device) => CheckControlled(name, device);

    internal static void CheckControlled(string name, string device)
    {
        JsonNode want = Cases[name]["expect"]!;
        Solved row = Solve(Cases[name], device, "solver.tolerance=1e-11", "summaries.lyapunov=true");
        Check(Cases[name], row);
        if ((string?)want["regime"] is "chaotic" or "steady" && want["lyapunov"] is { } exponent)
        {
            double window = (double)Cases[name]["t_end"]! - (double)Cases[name]["transient"]!;
            double scatter = 4 * (double?)exponent["window_sd"] ?? 5 / window;
            row.Near("lyapunov", (double)exponent["value"]!, scatter + (double)exponent["uncertainty"]!);
        }
    }

    private static Dictionary<string, JsonNode> Load([CallerFilePath] string source = "") =>
        JsonNode.Parse(File.ReadAllText(Path.Combine(Path.GetDirectoryName(source)!, "reference.json")))!
            .AsArray().ToDictionary(item => (string)item!["name"]!, item => item!);

    private static Solved Solve(JsonNode item, string device, params string[] overrides)
    {
        string Table(string name) =>
            $"[{name}]\n" + string.Concat(
                item[name]!.AsObject().Select(entry => $"{entry.Key} = {entry.Value!.ToJsonString()}\n"));
        string extinction = item["extinction_threshold"] is { } threshold
            ? $"[extinction]\nthreshold = {threshold}\n"
            : "";
        string time = $"[time]\nend = {item["t_end"]}\ntransient = {item["transient"]}\n";
        return Solved.One(
            Table("equations") + Table("parameters") + Table("initial") + time + extinction, device, overrides);
    }

    private static IEnumerable<(string State, double Value)> Each(JsonNode? values) =>
        values?.AsObject().Select(entry => (entry.Key, (double)entry.Value!)) ?? [];

    private static void Check(JsonNode item, Solved row)
    {
        JsonNode want = item["expect"]!;
        string? regime = (string?)want["regime"];
        Assert.DoesNotContain(row.Regime, want["not_regime"]?.AsArray().Select(wrong => (string?)wrong) ?? []);
        Assert.True(regime is null or "extinct"
            ? row.Regime != "failed"
            : row.Regime == regime, $"{row.Regime} {row.Failure}");
        foreach ((string state, double high) in Each(want["max"]))
        {
            double low = (double)want["min"]![state]!;
            double scale = Math.Max(Math.Abs(low), Math.Abs(high));
            row.Near($"{state}_min", low, low > 0 ? 1e-4 * low : 1e-5 * scale);
            row.Near($"{state}_max", high, 1e-5 * scale);
            row.Near($"{state}_amplitude", high - low, 2e-5 * scale);
            row.Near($"{state}_mean", (double)want["mean"]![state]!, 1e-4 * scale);
            row.Near($"{state}_final", (double)want["final"]![state]!, 1e-4 * scale);
        }

        if ((double?)want["period"] is { } period)
        {
            row.Near("period", period, 1e-5 * period);
            row.Near("peaks_per_period", Each(want["peaks_per_period"]).First().Value, 0);
        }

        if ((double?)want["blowup_time"] is { } blowUp)
        {
            row.Near("end_time", blowUp, 1e-2);
        }

        if (item["extinction_threshold"] is not null)
        {
            Assert.Equal((string?)want["extinction"]?["species"], row.Label("first_extinct"));
            Assert.All(Each(want["extinction_times"]), fall =>
                row.Near($"{fall.State}_extinction_time", fall.Value, 5e-4 + 1e-5 * fall.Value));
        }

        if (want["equilibrium"] is { } point && regime is not ("extinct" or "diverged" or "chaotic"))
        {
            double scale = Each(point).Max(entry => Math.Abs(entry.Value));
            Assert.All(Each(point), entry =>
                row.Near($"{entry.State}_equilibrium", entry.Value, 1e-7 * (scale > 0 ? scale : 1)));
            (double real, double imaginary) =
                ((double)want["eigenvalues"]![0]![0]!, (double)want["eigenvalues"]![0]![1]!);
            row.Near("eigenvalue_real", real, 1e-6 * double.Hypot(real, imaginary));
            row.Near("eigenvalue_imag", Math.Abs(imaginary), 1e-6 * double.Hypot(real, imaginary));
            Assert.Equal(real == 0 ? "neutral" : real < 0 ? "stable" : "unstable", row.Label("stability"));
            Assert.Equal(((string)want["stability"]!).Split(' ')[^1], row.Label("equilibrium_type"));
        }
    }
}
