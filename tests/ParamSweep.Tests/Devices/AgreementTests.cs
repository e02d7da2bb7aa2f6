using CsCheck;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Devices;

public sealed class AgreementTests
{
    public static TheoryData<string> Devices => ["512", "256", "128", "ilgpu-cpu", "pocl"];

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void Back_ends_agree_to_nine_digits(string device)
    {
        Pocl.SkipIfWantedAndAbsent(device);
        Gen.Select(Gen.Double[0.5, 1.5], Gen.Bool).Holds(
            device == "pocl" ? 1 : 3,
            (growth, controlled) =>
            {
                string model = PredatorPrey(growth, controlled ? "tolerance = 1e-11" : "step = 0.01");
                foreach ((Solved expected, Solved row) in All(model).Zip(All(model, device)))
                {
                    // The estimate of a step's error is a difference of nearly equal numbers, so it has fewer digits.
                    foreach (string column in row.Columns.Select(column => column.Name))
                    {
                        double slack = column == "step_error" ? 1e-9 : 1e-9 * Math.Abs(expected[column]);
                        Assert.True(expected[column].Equals(row[column])
                            || Math.Abs(expected[column] - row[column]) <= slack, column);
                    }
                }
            });
    }

    [Theory]
    [MemberData(nameof(Solved.Devices), MemberType = typeof(Solved))]
    public void A_rows_bits_do_not_depend_on_its_batch(string device)
    {
        foreach (string solver in new[] { "step = 0.02", "precision = 'single'" })
        {
            string model = PredatorPrey(1, solver);
            double[][] whole = [.. All(model, device).Select(row => row.Values)];
            Assert.Equal(whole, All(model, device, 1).Select(row => row.Values));
            Assert.Equal(whole, All(model, device, 7).Select(row => row.Values));
        }
    }

    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void A_model_too_long_for_one_method_finds_its_equilibrium(string device)
    {
        // Equal competitors settle at 1 / (1 + 0.02 (n - 1)).
        int[] species = [.. Enumerable.Range(0, 16)];
        string Rate(int i) =>
            $"x{i} = x{i} * (1 - {string.Join(" - ", species.Select(j => $"{(i == j ? 1 : 0.02)} * x{j}"))})";
        Solved row = One(Model(string.Join(';', species.Select(Rate)),
            string.Join(';', species.Select(i => $"x{i} = {1 + i}")), 60), device);
        Assert.Equal("steady", row.Regime);
        Assert.All(species, i => row.Near($"x{i}_final", 1 / 1.3, 1e-9));
    }

    private static string PredatorPrey(double growth, string solver) => Model(
        $"x = {growth}*x - x*y; y = x*y - g*y",
        "x = 5; y = 1",
        60,
        $"[parameters]\ng = {{ from = 0.3, to = 2, count = 75 }}\n[extinction]\nthreshold = 0.01\n[solver]\n{solver}");
}
