using System.Text.RegularExpressions;

namespace ParamSweep.Cli.Tests;

public class StructureTests : CommandTest
{
    [Theory]
    [InlineData(
        "src/ParamSweep",
        "ParamSweep",
        "Expressions Models Sweeps Input Compiler Kernels Devices Analysis Results Runs Studies Api")]
    [InlineData("src/ParamSweep.Plots", "ParamSweep.Plots", "Reduction Drawing")]
    [InlineData("src/ParamSweep.Cli", "ParamSweep.Cli", "Display Cluster Explorer Commands")]
    public void Each_folder_uses_only_those_before_it(string project, string root, string order)
    {
        string[] folders = order.Split(' ');
        Assert.Equal(
            folders.Order(), Directory.GetDirectories(InRepository(project)).Select(Path.GetFileName)
                .Except(["bin", "obj"]).Order());
        for (int i = 0; i < folders.Length - 1; i++)
        {
            var later = new Regex(
                $@"(using {root}\.|(?<![\w./""]))({string.Join('|', folders[(i + 1)..])})(;|\.[A-Z]\w+[.(;])");
            Assert.All(
                Directory.GetFiles(InRepository($"{project}/{folders[i]}"), "*.cs", SearchOption.AllDirectories),
                file => Assert.DoesNotMatch(later, File.ReadAllText(file)));
        }
    }

    [Fact]
    public void No_line_of_code_is_over_120_columns() => Assert.Empty(
        from folder in new[] { "src", "tests" }
        from file in Directory.GetFiles(InRepository(folder), "*.cs", SearchOption.AllDirectories)
        where !file.Contains($"{Path.DirectorySeparatorChar}obj{Path.DirectorySeparatorChar}")
        from line in File.ReadLines(file).Index()
        where line.Item.Length > 120
        select $"{file}:{line.Index + 1}");
}
