using System.IO.Compression;
using System.Reflection;

namespace ParamSweep.Cli.Tests;

public class PackageTests : CommandTest
{
    private static readonly string Version = typeof(ParameterSweep).Assembly.GetName().Version!.ToString(3);

    [Fact]
    public void The_manuals_program_builds_against_the_packed_library()
    {
        using (ZipArchive package = Pack("ParamSweep"))
        {
            Assert.NotNull(package.GetEntry("lib/net10.0/ParamSweep.xml"));
        }

        IEnumerable<string> examples = File.ReadAllText(InRepository("docs/library.md")).Split("```csharp").Skip(1)
            .Select(rest => rest.Split("```")[0]);
        Save(string.Concat(examples), "Program.cs");
        Save($"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <RestorePackagesPath>cache</RestorePackagesPath>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="ParamSweep" Version="{Version}" /></ItemGroup>
            </Project>
            """, "User.csproj");

        // Its dependencies come from the packages that this build has restored, so that no network is needed.
        string restored = Dotnet("nuget", "locals", "global-packages", "--list").Split(':', 2)[1].Trim();
        Save($"""
            <configuration>
            <packageSources><clear /><add key="a" value="." /><add key="b" value="{restored}" /></packageSources>
            <packageSourceMapping><clear /><packageSource key="a"><package pattern="ParamSweep" /></packageSource>
            <packageSource key="b"><package pattern="*" /></packageSource></packageSourceMapping></configuration>
            """, "nuget.config");
        Assert.Matches(@"(?s)1000 rows.*saddle at prey = 2\s.*k = 0\.693", Dotnet("run", "--disable-build-servers"));
    }

    [Fact]
    public void The_installed_tool_sweeps_and_plots()
    {
        using (ZipArchive package = Pack("ParamSweep.Cli"))
        {
            Assert.Equal(
                "linux-arm64 linux-musl-arm64 linux-musl-x64 linux-x64 osx win-arm64 win-x64",
                string.Join(' ', package.Entries.Where(e => e.FullName.Contains("/native/"))
                    .Select(e => e.FullName.Split('/')[^3]).Distinct().Order()));
        }

        Save("<configuration><packageSources><clear /><add key=\"a\" value=\".\" /></packageSources></configuration>",
            "nuget.config");
        Dotnet("tool", "install", "ParamSweep.Cli", "--tool-path", "tool");
        Assert.StartsWith(Version, Finish(Start(PathOf("tool/paramsweep"), "--version")).Output);
        Assert.Equal(
            0, Finish(Start(PathOf("tool/paramsweep"), "run", "lotka-volterra", "--set", "alpha=1,2", "--plot")).Code);
        Assert.True(File.Exists(PathOf("lotka-volterra.png")));
    }

    [Theory]
    [InlineData("sim", "simulate")]
    [InlineData("run lotka-volterra-c", "lotka-volterra-crowding")]
    [InlineData("run a.toml --dev", "--device")]
    [InlineData("run a.toml --device il", "ilgpu-cpu")]
    public void Words_are_completed(string line, string word) =>
        Assert.Equal(word, Invoke("[suggest]", line).Output.Trim());

    private ZipArchive Pack(string project)
    {
        string configuration = typeof(PackageTests)
            .Assembly.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;
        Dotnet("pack", InRepository($"src/{project}"), "--no-build", "-c", configuration, "-o", Folder,
            "--disable-build-servers");
        return ZipFile.OpenRead(PathOf($"{project}.{Version}.nupkg"));
    }

    private string Dotnet(params string[] arguments)
    {
        Outcome outcome = Finish(Start(["dotnet", .. arguments]));
        Assert.True(outcome.Code == 0, outcome.Output + outcome.Error);
        return outcome.Output;
    }
}
