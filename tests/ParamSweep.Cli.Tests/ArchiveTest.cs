using System.Formats.Tar;
using System.IO.Compression;
using System.Runtime.InteropServices;

namespace ParamSweep.Cli.Tests;

/// <summary>
/// Runs the executables that scripts/archives.py has packed. Packing takes minutes, so .ci/run does it beforehand.
/// </summary>
public abstract class ArchiveTest : CommandTest
{
    private const string Variable = "PARAMSWEEP_ARCHIVES";

    protected static string Archives
    {
        get
        {
            string? folder = Environment.GetEnvironmentVariable(Variable);
            Skip.If(folder is null, $"{Variable} must name the folder that scripts/archives.py has filled.");
            return folder;
        }
    }

    /// <summary>Unpacks a platform's archive in the test's folder, and gives the path of its executable.</summary>
    protected string Unpack(string platform)
    {
        Skip.If(RuntimeInformation.RuntimeIdentifier != "linux-x64", "The executables are run on Linux on x64.");
        string name = $"paramsweep-{typeof(ParameterSweep).Assembly.GetName().Version!.ToString(3)}-{platform}";
        if (platform.StartsWith("win", StringComparison.Ordinal))
        {
            ZipFile.ExtractToDirectory(Path.Combine(Archives, $"{name}.zip"), Folder);
            return PathOf($"{name}/paramsweep.exe");
        }

        using FileStream archive = File.OpenRead(Path.Combine(Archives, $"{name}.tar.gz"));
        using var entries = new GZipStream(archive, CompressionMode.Decompress);
        TarFile.ExtractToDirectory(entries, Folder, overwriteFiles: false);
        return PathOf($"{name}/paramsweep");
    }

    /// <summary>Runs a command that must succeed, and gives its standard output.</summary>
    protected string Succeed(params string[] words)
    {
        Outcome outcome = Finish(Start(words));
        Assert.True(outcome.Code == 0, $"Exit code {outcome.Code}\n{outcome.Output}{outcome.Error}");
        return outcome.Output;
    }

    protected void AssertIsPicture(string name) => Assert.Equal("PNG"u8, File.ReadAllBytes(PathOf(name)).AsSpan(1, 3));
}
