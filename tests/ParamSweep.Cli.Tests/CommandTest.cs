namespace ParamSweep.Cli.Tests;

/// <summary>What a command printed, and its exit code.</summary>
public sealed record Outcome(int Code, string Output, string Error);

/// <summary>Runs commands in this process, on files in a folder of the test's own.</summary>
public abstract class CommandTest : IDisposable
{
    /// <summary>x = exp(-k t), which falls to 0.5 before t = 1 when k > ln 2: in 4 of these 10 rows.</summary>
    protected const string Decay = """
        [equations]
        x = "-k * x"
        [parameters]
        k = { from = 0.1, to = 1, count = 10 }
        [initial]
        x = 1
        [time]
        end = 1
        [solver]
        step = 0.01
        [extinction]
        threshold = 0.5
        """;

    protected string Folder { get; } = Directory.CreateTempSubdirectory("paramsweep-").FullName;

    protected string Result => PathOf("result.parquet");

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Outcome Invoke(params string[] arguments) => Invoke(arguments, CancellationToken.None);

    protected static Outcome Invoke(string[] arguments, CancellationToken cancellation)
    {
        using StringWriter output = new(), error = new();
        int code = CommandLine.Run(arguments, new Terminal(output, error), cancellation);
        return new Outcome(code, output.ToString(), error.ToString());
    }

    protected static void AssertRefused(Outcome outcome, string cause)
    {
        Assert.Contains(cause, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
    }

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Save(string sweep)
    {
        File.WriteAllText(PathOf("sweep.toml"), sweep);
        return PathOf("sweep.toml");
    }

    protected Outcome Run(string sweep, params string[] options) => RunTo(Result, sweep, options);

    protected Outcome RunTo(string path, string sweep, params string[] options) =>
        Invoke(["run", Save(sweep), "--device", "cpu", "--out", path, .. options]);
}
