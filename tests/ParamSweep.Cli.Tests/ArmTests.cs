using System.Text.Json.Nodes;

namespace ParamSweep.Cli.Tests;

/// <summary>The Arm build, under QEMU, must give the reference values, and the very rows of this process.</summary>
public class ArmTests : ArchiveTest
{
    private const string Emulator = "qemu-aarch64";
    private const string Libraries = "/usr/aarch64-linux-gnu";

    /// <summary>The relative error that the library's own reference tests allow in a final value.</summary>
    private const double Tolerance = 1e-4;

    [SkippableTheory]
    [InlineData("bromley-lynx-hare")]
    [InlineData("evensen-extinction")]
    [InlineData("rosenzweig-macarthur-K2.0")]
    public void It_gives_the_reference_values(string name)
    {
        Skip.If(
            Installed(Emulator) is null || !Directory.Exists(Libraries),
            "The Arm build is run under Debian's qemu-user, with libstdc++6-arm64-cross.");
        string executable = Unpack("linux-arm64");
        JsonNode reference = Reference(name);
        Run(SweepOf(reference));
        Succeed(
            "env", $"HOME={Folder}", Emulator, "-L", Libraries, executable, "run", "sweep.toml", "--out", "a.parquet");

        JsonNode expected = reference["expect"]!;
        if (expected["extinction"] is { } extinction)
        {
            Assert.Equal((string?)extinction["species"], Value("first_extinct"));
        }
        else
        {
            Assert.Equal((string?)expected["regime"], Value("regime"));
        }

        foreach ((string state, JsonNode? final) in expected["final"]!.AsObject())
        {
            double scale = (double)expected["max"]![state]!;
            Assert.Equal((double)final!, (double)Value($"{state}_final")!, Tolerance * scale);
        }

        AssertSameRows(Result, PathOf("a.parquet"));
    }

    private static JsonNode Reference(string name) =>
        JsonNode.Parse(File.ReadAllText(InRepository("tests/ParamSweep.Tests/Analysis/reference.json")))!
            .AsArray().Single(item => (string?)item!["name"] == name)!;

    private static string SweepOf(JsonNode reference)
    {
        List<string> lines = [$"time.end = {reference["t_end"]}", $"time.transient = {reference["transient"]}"];
        foreach (string table in new[] { "equations", "parameters", "initial" })
        {
            lines.AddRange(reference[table]!.AsObject()
                .Select(entry => $"{table}.{entry.Key} = {entry.Value!.ToJsonString()}"));
        }

        if (reference["extinction_threshold"] is { } threshold)
        {
            lines.Add($"extinction.threshold = {threshold}");
        }

        return string.Join('\n', lines);
    }

    private object? Value(string column) => Query($"select {column} from '{PathOf("a.parquet")}'");
}
