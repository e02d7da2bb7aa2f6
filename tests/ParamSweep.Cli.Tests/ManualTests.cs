using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Tests;

/// <summary>Keeps the manual and the examples true.</summary>
public partial class ManualTests : CommandTest
{
    private static readonly string[] Pages =
        [InRepository("README.md"),
            .. "docs kernels-docs".Split(' ').SelectMany(folder => Directory.GetFiles(InRepository(folder), "*.md"))];

    private static readonly string Manual = string.Concat(Pages.Select(File.ReadAllText));

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(InRepository("sweeps"), "*.toml").Select(file => Path.GetFileName(file))];

    public static TheoryData<string> PageNames =>
        [.. Pages.Select(page => Path.GetRelativePath(InRepository("."), page))];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Every_example_runs_and_is_drawn_at_a_small_size(string name)
    {
        CopySmallExamples();
        Outcome outcome = Invoke("run", PathOf($"sweeps/{name}"), "--out", Result, "--plot");
        Assert.True(outcome.Code == 0, outcome.Error);
        Assert.True(File.Exists(PathOf("result.png")));
    }

    [Theory]
    [MemberData(nameof(PageNames))]
    public void A_pages_commands_run_its_sweeps_load_and_its_links_lead_somewhere(string name)
    {
        CopySmallExamples();
        string page = File.ReadAllText(InRepository(name));
        foreach (string sweep in Blocks(page, "toml")
            .Where(text => text.Contains("model =") || text.Contains("[equations]")))
        {
            Assert.InRange(ParameterSweep.Load(Save(sweep, "sweeps/page.toml")).RowCount, 1, long.MaxValue);
            if (FileName().Match(sweep) is { Success: true } file)
            {
                Save(Size().Replace(sweep, "5"), file.Value);
            }
        }

        // A server never returns, and submitting needs a cluster, so those two are only taken as far as they can go.
        foreach (string line in Blocks(page, "sh").SelectMany(
            block => block.Replace("dotnet run -c Release --project src/ParamSweep.Cli --", "paramsweep").Split('\n'))
            .Where(line => line.StartsWith("paramsweep ", StringComparison.Ordinal)))
        {
            string[] words = [.. ShellWord().Matches(line).Skip(1).Select(match => match.Value)
                .TakeWhile(word => word[0] is not ('#' or '>')).Select(word => word.Trim('\''))];
            string[] extra = words[0] switch { "submit" => ["--dry-run"], "explore" => ["--help"], _ => [] };
            Outcome outcome = Finish(Start([.. Tool, words[0], .. extra, .. words[1..]]));
            Assert.True(outcome.Code == 0, $"{line}\n{outcome.Error}");
        }

        Assert.All(Link().Matches(page), link =>
            Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(InRepository(name))!, link.Groups[1].Value)),
                link.Value));
    }

    [Fact]
    public void The_readme_links_to_every_page() =>
        Assert.All(Pages[1..], page => Assert.Contains(
            $"({Path.GetRelativePath(InRepository("."), page).Replace('\\', '/')})", File.ReadAllText(Pages[0])));

    [Fact]
    public void Every_key_is_in_the_manual_and_the_schema()
    {
        JsonNode schema = JsonNode.Parse(File.ReadAllText(InRepository("docs/sweep.schema.json")))!;
        JsonNode tables = schema["properties"]!;
        (string Stray, JsonNode Described)[] places =
        [
            ("zzz = 1", schema), ("community.zzz = 1", tables["community"]!),
            ("[[events]]\nzzz = 1", tables["events"]!["items"]!),
            ("parameters.alpha.zzz = 1", schema["definitions"]!["spread"]!),
            .. "time solver extinction summaries sampling refine data forcing plot".Split(' ')
                .Select(table => ($"{table}.zzz = 1", tables[table]!)),
        ];
        foreach ((string stray, JsonNode described) in places)
        {
            // The reader names the keys that it knows when it meets one that it does not.
            string[] keys =
                Assert.Throws<InputException>(() => ParameterSweep.Parse($"model = 'lotka-volterra'\n{stray}"))
                .Message.Split("Known: ")[1].TrimEnd('.').Split(", ");
            Assert.Equal(keys.Order(), described["properties"]!.AsObject().Select(property => property.Key).Order());
            Assert.All(keys, key => Assert.Matches($@"[`.\[]{key}\b", Manual));
        }

        Assert.Equal(Labels.All<Method>(),
            tables["solver"]!["properties"]!["method"]!["enum"]!.AsArray().Select(name => (string?)name));
        Assert.Equal(BuiltInModels.Names, tables["model"]!["examples"]!.AsArray().Select(name => (string?)name));
    }

    [Fact]
    public void Every_column_model_function_and_option_is_in_the_manual()
    {
        const string All =
            "model = 'lotka-volterra'\nsummaries.lyapunov = true\ndata.observed.prey = { times = [1], values = [1] }";
        string[] columns = [.. new[] { "sampling.replicates = 2", "refine = { column = 'regime', levels = 1 }" }
            .SelectMany(more => ParameterSweep.Parse($"{All}\n{more}", "prey=1:2:2").Solve().First().Columns)
            .Select(column => column.Replace("prey_", "<s>_").Replace("predator_", "<s>_"))];
        Run(Decay);
        IEnumerable<string> byPoint = Invoke("show", Result, "--by-point").Output.Split('\n')[0].Split(',')
            .Except(["k"]);
        IEnumerable<string> options = Command()
            .Matches(Invoke("--help").Output.Split(["Commands:", "Examples:"], default)[1])
            .Select(match => match.Groups[1].Value)
            .SelectMany(command => Option().Matches(Invoke(command, "--help").Output).Select(match => match.Value)
                .Append($"paramsweep {command}"));
        Assert.All([.. columns, .. byPoint, .. BuiltInModels.Names, .. Labels.All<Analysis.Regime>()], name =>
            Assert.Contains($"`{name}`", Manual));
        Assert.All([.. Functions.Names, .. Functions.Aliases.Keys, .. Functions.Draws], name =>
            Assert.Matches($@"[` \n]{name}[` (\n]", Manual));
        Assert.All(options, option => Assert.Contains(option, Manual));
    }

    private static IEnumerable<string> Blocks(string page, string language) =>
        page.ReplaceLineEndings("\n").Split($"```{language}\n").Skip(1).Select(rest => rest.Split("```")[0]);

    [GeneratedRegex(@"\]\(([^)#:]+)[)#]")]
    private static partial Regex Link();

    [GeneratedRegex(@"(?<=(count|replicates) = )\d+")]
    private static partial Regex Size();

    [GeneratedRegex(@"^  ([a-z]+)", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"'[^']*'|\S+")]
    private static partial Regex ShellWord();

    /// <summary>A sweep that a page's commands use is named in a comment on its first line.</summary>
    [GeneratedRegex(@"(?<=^# )\S+\.toml")]
    private static partial Regex FileName();

    [GeneratedRegex("--[a-z-]+")]
    private static partial Regex Option();

    private void CopySmallExamples()
    {
        Directory.CreateDirectory(PathOf("sweeps"));
        foreach (string file in Directory.GetFiles(InRepository("sweeps")))
        {
            Save(Size().Replace(File.ReadAllText(file), "5"), $"sweeps/{Path.GetFileName(file)}");
        }
    }
}
