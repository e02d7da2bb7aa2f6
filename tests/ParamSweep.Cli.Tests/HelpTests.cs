using System.CommandLine;
using System.CommandLine.Invocation;

namespace ParamSweep.Cli.Tests;

public class HelpTests : CommandTest
{
    public static TheoryData<string> Commands => ["", .. Root.Subcommands.Select(command => command.Name)];

    private static Command Root =>
        CommandLine.Root(new Terminal(TextWriter.Null, TextWriter.Null), CancellationToken.None);

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_page_fits_80_columns_and_has_examples_that_parse(string name)
    {
        Outcome outcome = Invoke($"{name} --help".Trim().Split(' '));
        Assert.Equal((0, ""), (outcome.Code, outcome.Error));
        Assert.All(Lines(outcome.Output), line => Assert.True(line.Length <= 80, line));
        Assert.DoesNotContain("hastings-powell", outcome.Output);
        string[] examples = Lines(outcome.Output.Split("Examples:")[1]);
        Assert.NotEmpty(examples);
        foreach (string example in examples)
        {
            Assert.StartsWith($"  paramsweep {name}", example);
            Assert.IsNotType<ParseErrorAction>(Root.Parse(example.Split('>')[0].Trim().Split(' ')[1..]).Action);
        }
    }

    [Fact]
    public void Everything_is_described_and_no_bad_value_is_answered_with_a_type()
    {
        foreach (Command command in Root.Subcommands)
        {
            Assert.All<Symbol>([command, .. command.Arguments, .. command.Options], symbol =>
                Assert.False(string.IsNullOrEmpty(symbol.Description), symbol.Name));
            foreach (Option option in command.Options.Where(option => option.ValueType.IsValueType))
            {
                string[] arguments = [.. command.Arguments.Select(_ => PathOf("absent")), $"{option.Name}=-x"];
                Assert.DoesNotContain("System.", Invoke([command.Name, .. arguments]).Error);
            }
        }
    }

    [Fact]
    public void A_faults_reason_names_no_type()
    {
        Assert.DoesNotContain("System", Faults.Reason(Record.Exception(() => (string)(object)1)));
        Assert.DoesNotContain("Int32", Faults.Reason(Record.Exception(() => Convert.ToInt32(1e20))));
        Assert.Equal("No driver.", Faults.Reason(new TypeInitializationException("A", new IOException("No driver."))));
    }

    [Theory]
    [InlineData("run hastings")]
    [InlineData("models hastings")]
    public void Completion_offers_the_models(string line) =>
        Assert.Equal(["hastings-powell"], Lines(Invoke("[suggest]", line).Output));

    private static string[] Lines(string text) =>
        text.Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
}
