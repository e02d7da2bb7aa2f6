using System.Runtime.CompilerServices;
using ParamSweep.Input;
using ParamSweep.Models;

namespace ParamSweep.Tests.Input;

public sealed class CommunityTests
{
    [Fact]
    public void Sixty_four_species_come_from_a_file_and_any_entry_can_be_swept()
    {
        // The last affects no other. So the rest settle at 1 / 1.62, and it settles at (1 - 0.63 / 1.62) / -A.
        string file = Path.GetTempFileName();
        File.WriteAllLines(file, Enumerable.Range(1, 64).Select(i =>
            string.Join(',', Enumerable.Range(1, 64).Select(j => i == j ? -1 : j == 64 ? 0 : -0.01))));
        string ones = $"[{string.Join(',', Enumerable.Repeat(1, 64))}]";
        List<Solved> rows = Solved.All(
            $"model = 'generalized-lotka-volterra'\n[community]\nr = {ones}\nstart = {ones}\nA = '{file}'\n"
            + "[parameters]\nA_64_64 = [-1, -2]\n[time]\nend = 80");
        File.Delete(file);
        Assert.All(rows, row => row.Near("x1_equilibrium", 1 / 1.62, 1e-9));
        Assert.All(rows, row => row.Near("x64_final", (1 - 0.63 / 1.62) / -row["A_64_64"], 1e-7));
    }

    [Fact]
    public void A_matrix_of_the_wrong_size_is_refused() => Assert.Contains("2 by 2", Assert.Throws<InputException>(
        () => SweepReader.Parse("[community]\nr = [1, 1]\nstart = [1, 1]\nA = [[1, 2]]", "a.toml")).Message);

    [Fact]
    public void Every_model_runs_as_it_is_and_has_an_example()
    {
        string[] examples = Directory.GetFiles(Examples(), "*.toml");
        Assert.All(examples, file => Assert.True(SweepReader.Load(file, []).Sampling.RowCount > 1));
        Assert.All(BuiltInModels.Names, name =>
        {
            Assert.NotEqual("failed", Solved.One(BuiltInModels.Text(name)).Regime);
            Assert.Contains(examples, file => File.ReadAllText(file).Contains($"\"{name}\"", StringComparison.Ordinal));
        });
    }

    private static string Examples([CallerFilePath] string source = "") =>
        Path.Combine(Path.GetDirectoryName(source)!, "..", "..", "..", "sweeps");
}
