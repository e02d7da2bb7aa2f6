using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Text;
using ParamSweep.Tests;

namespace ParamSweep.Cli.Tests;

/// <summary>What a command printed, and its exit code.</summary>
public sealed record Outcome(int Code, string Output, string Error);

/// <summary>Runs commands in this process, on files in a folder of the test's own.</summary>
public abstract class CommandTest : Scratch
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

    /// <summary>The words that start the tool as a process of its own.</summary>
    protected static string[] Tool => ["dotnet", typeof(CommandLine).Assembly.Location];

    protected string Result => PathOf("result.parquet");

    protected static string InRepository(string path, [CallerFilePath] string source = "") =>
        Path.GetFullPath(Path.Combine(Path.GetDirectoryName(source)!, "../..", path));

    /// <summary>A program's path, or null if it is not on the PATH.</summary>
    protected static string? Installed(string program) => Environment.GetEnvironmentVariable("PATH")?
        .Split(Path.PathSeparator).Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);

    /// <summary>Holds that DuckDB finds the same rows in both, in the same order, value for value.</summary>
    protected static void AssertSameRows(string expected, string actual)
    {
        static string Files(string path) => (Directory.Exists(path) ? $"{path}/*.parquet" : path).Replace("'", "''");
        static string Table(string path) => $"(select row_number() over () as position, * from '{Files(path)}')";
        Assert.Equal(Query($"select count(*) from {Table(expected)}"), Query($"select count(*) from {Table(actual)}"));
        Assert.Equal(0L, Query($"select count(*) from ({Table(expected)} except {Table(actual)})"));
    }

    protected static Outcome Finish(Process process)
    {
        using (process)
        {
            Task<string> error = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return new Outcome(process.ExitCode, output, error.Result);
        }
    }

    protected static Outcome Invoke(params string[] arguments) => Invoke(arguments, CancellationToken.None);

    protected static Outcome Invoke(string[] arguments, CancellationToken cancellation)
    {
        using StringWriter output = new(), error = new();
        using var data = new MemoryStream();
        int code = CommandLine.Run(arguments, new Terminal(output, error) { Data = data }, cancellation);
        return new Outcome(code, output + Encoding.UTF8.GetString(data.ToArray()), error.ToString());
    }

    protected static void AssertRefused(Outcome outcome, string cause)
    {
        Assert.Contains(cause, outcome.Error);
        Assert.DoesNotContain("   at ", outcome.Error);
        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
    }

    protected Process Start(params string[] words) => Process.Start(new ProcessStartInfo(words[0], words[1..])
    {
        WorkingDirectory = Folder,
        RedirectStandardOutput = true,
        RedirectStandardError = true,
    })!;

    protected Outcome Run(string sweep, params string[] options) => RunTo(Result, sweep, options);

    protected Outcome RunTo(string path, string sweep, params string[] options) =>
        Invoke(["run", Save(sweep), "--device", "cpu", "--out", path, .. options]);
}
