using System.Diagnostics;

namespace ParamSweep.Cli.Tests;

/// <summary>Runs the tests of the Python package and of the R function against the tool that was just built.</summary>
public class LanguageTests : CommandTest
{
    private const string PythonPackages = "import pandas, pytest, build, setuptools, wheel";

    [SkippableFact]
    public void The_Python_package_passes_its_tests()
    {
        // A distribution's packages belong to its own Python, which need not be the first on the PATH.
        string? python = new[] { Installed("python3"), "/usr/bin/python3", Installed("python.exe") }
            .Where(File.Exists)
            .FirstOrDefault(candidate => Call(candidate!, "-c", PythonPackages).Code == 0);
        Skip.If(python is null, $"No Python here can {PythonPackages}.");
        Outcome outcome = Call(python, "-B", "-m", "pytest", "-q", InRepository("src/python"));
        Assert.True(outcome.Code == 0, outcome.Output + outcome.Error);
    }

    [SkippableFact]
    public void The_R_function_passes_its_tests()
    {
        string? rscript = Installed("Rscript") ?? Installed("Rscript.exe");
        Skip.If(rscript is null || Call(rscript, "-e", "library(deSolve)").Code != 0, "R or deSolve is not installed.");
        Outcome outcome = Call(rscript, InRepository("src/r/test.R"), InRepository("src/r/paramsweep.R"));
        Assert.True(outcome.Code == 0, outcome.Output + outcome.Error);
    }

    private Outcome Call(string program, params string[] arguments) =>
        Finish(Process.Start(new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["PARAMSWEEP_EXECUTABLE"] = Tool[^1] },
        })!);
}
