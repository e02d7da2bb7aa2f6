using CsCheck;
using ParamSweep.Expressions;
using static ParamSweep.Tests.Solved;

namespace ParamSweep.Tests.Expressions;

public sealed class CancellationTests
{
    private static readonly Formula[] Leaves =
        [new("1", 1), new("1", 1), new("2", 2), new("x", 0.3), new("y", 1.5), new("k", 4)];

    private static readonly Gen<Formula> Formulas = Gen.Recursive<Formula>((depth, inner) => depth > 3
        ? Gen.Int[0, Leaves.Length - 1].Select(i => Leaves[i])
        : Gen.Select(inner, inner, Gen.Int[0, 11], Combine));

    /// <summary>The values are mpmath's at x = 1e-18, 0.3 and 50, with y = 1.5, k = 4 and q = 0.25.</summary>
    [Theory]
    [InlineData("1 - exp(-x)", 1e-18, 0.2591817793183, 1)]
    [InlineData("-1 + e^x", 1e-18, 0.349858807576, 5.184705528587e+21)]
    [InlineData("3*y - y*exp(-2*x)*3", 9e-18, 2.030347637577, 4.5)]
    [InlineData("k*y - x - k*y*exp(-x/y)", 3e-18, 0.7876154815321, -44)]
    [InlineData("(k + y) - (y + k)*exp(-x)", 5.5e-18, 1.425499786251, 5.5)]
    [InlineData("y/k - y/(k*exp(x))", 3.75e-19, 0.09719316724436, 0.375)]
    [InlineData("0.5 - 2^(-x)/2", 3.4657359028e-19, 0.09387380182188, 0.5)]
    [InlineData("1 - q^x", 1.38629436112e-18, 0.3402460446136, 1)]
    [InlineData("1 - exp(-x)*exp(-y*x)", 2.5e-18, 0.527633447259, 1)]
    [InlineData("exp(-x) - exp(-3*x)", 2e-18, 0.3342485609411, 1.928749847964e-22)]
    [InlineData("1 - (q + (1 - q)*exp(-x))", 7.5e-19, 0.1943863344887, 0.75)]
    [InlineData("1 - q*exp(-x) - (1 - q)*exp(-y*x)", 1.375e-18, 0.3365743311132, 1)]
    [InlineData("q*exp(-x) + (1 - q)*exp(-y*x) - 1", -1.375e-18, -0.3365743311132, -1)]
    [InlineData("2 - exp(-x) - exp(-y*x)", 2.5e-18, 0.6215536276965, 2)]
    [InlineData("-y + x*(1 - x/k) - q*x + x*y + y*exp(-3*x)", -2.25e-18, -0.2376455103891, -514)]
    [InlineData("1 - (1 - x)^3", 3e-18, 0.657, 117650)]
    [InlineData("1 - (1 - x)^k", 4e-18, 0.7599, -5764800)]
    [InlineData("1 - (1 + y*x/k)^(-k)", 1.5e-18, 0.3471702740105, 0.9999934274848)]
    [InlineData("1 - (k/(k + x))^2.5", 6.25e-19, 0.1653991179311, 0.9985066363403)]
    [InlineData("5 - 5*(4/(4 + x))^3", 3.75e-18, 0.975197152452, 4.997967789463)]
    [InlineData("1 - (1 - x)*(1 - q*x)", 1.25e-18, 0.3525, -562.5)]
    [InlineData("1 - (1 + 2*x)*exp(-x)", -1e-18, -0.1853091530907, 1)]
    [InlineData("1 - 1/(1 + x^2)", 1e-36, 0.08256880733945, 0.999600159936)]
    [InlineData("2/(1 + exp(-x)) - 1", 5e-19, 0.1488850336233, 1)]
    [InlineData("1 - 1/(1 + exp(30*x))", 0.5, 0.999876605424, 1)]
    [InlineData("sqrt(k^2 + x) - k", 1.25e-19, 0.03732584763727, 4.124038404636)]
    [InlineData("1 - cos(x)", 5e-37, 0.04466351087439, 0.03503397150789)]
    [InlineData("log(1 + x)", 1e-18, 0.2623642644675, 3.931825632724)]
    [InlineData("log(x + 1 + x*y)", 2.5e-18, 0.5596157879354, 4.836281906951)]
    [InlineData("log((k + x)/k)", 2.5e-19, 0.07232066157963, 2.602689685444)]
    [InlineData("log(k/(k + x))", -2.5e-19, -0.07232066157963, -2.602689685444)]
    [InlineData("log(2 + x) - log(2)", 5e-19, 0.1397619423752, 3.258096538021)]
    [InlineData("log(1 + exp(-1/x))", 0, 0.03505241607946, 0.6831971797266)]
    [InlineData("log(exp(-x))", -1e-18, -0.3, -50)]
    public void A_form_keeps_its_digits_whether_its_names_are_fixed_or_not(
        string text, double tiny, double middling, double large)
    {
        foreach ((double x, double expected) in new[] { (1e-18, tiny), (0.3, middling), (50, large) })
        {
            Assert.Equal(expected, Value(text, x, fixedParameters: false), 1e-12 * Math.Abs(expected));
            Assert.Equal(expected, Value(text, x, fixedParameters: true), 1e-12 * Math.Abs(expected));
        }
    }

    [Theory]
    [InlineData("1 - exp(-1e-18)", 1e-18)]
    [InlineData("1 - (1 - 1e-18)^3", 3e-18)]
    [InlineData("1 - (1 - 1e-18)^(100*x)", 3e-17)]
    [InlineData("log(1 + 1e-18)", 1e-18)]
    public void So_does_a_form_of_numbers_alone(string text, double expected) =>
        Assert.Equal(expected, Value(text, 0.3, fixedParameters: true), 1e-12 * expected);

    [Theory]
    [InlineData("2^(k - 1) - 1", 7)]
    [InlineData("1 - (1 - x)^(k - 4)", 0)]
    [InlineData("1 - (1 - x)^y", 1)]
    public void Whole_numbers_and_the_edges_of_powers_stay_exact(string text, double expected) =>
        Assert.Equal(expected, Value(text, 1, fixedParameters: false));

    [Fact]
    public void Neighbours_late_in_a_long_sum_keep_their_digits()
    {
        string text = string.Concat(Enumerable.Repeat("x*x + ", 100)) + "k - k*exp(-x)";
        Assert.Equal(4e-18, Value(text, 1e-18, fixedParameters: false), 4e-30);
    }

    [Fact]
    public void A_community_of_200_species_is_read_in_little_memory()
    {
        const int Species = 200;
        string text = string.Join(" + ", Enumerable.Repeat("k*x/(1 + y)", Species));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(Species * 0.48, Value(text, 0.3, fixedParameters: false), 1e-10);
        long ofOneEquation = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.InRange(Species * ofOneEquation, 0, 1L << 30);
    }

    [Fact]
    public void Any_formula_keeps_its_value() => Formulas.Holds(5000, formula =>
    {
        if (Math.Abs(formula.Value) < 1e6)
        {
            double slack = 1e-9 * (1 + Math.Abs(formula.Value));
            Assert.Equal(formula.Value, Value(formula.Text, 0.3, fixedParameters: false), slack);
            Assert.Equal(formula.Value, Value(formula.Text, 0.3, fixedParameters: true), slack);
        }
    });

    /// <summary>The values are SciPy's, from the equations of the logarithms.</summary>
    [Theory]
    [InlineData("cpu")]
    [InlineData("ilgpu-cpu")]
    public void An_Ivlev_predator_still_eats_prey_at_1e_minus_56(string device)
    {
        List<Solved> rows = All(
            Model("x = x*(1 - x/12) - y*(1 - exp(-2*x)); y = y*(1 - exp(-2*x) - m)", "x = 1; y = 0.5", 3000,
                "transient = 1500\n[parameters]\nm = [0.4, 0.2]"),
            device);
        Assert.All(rows, row => Assert.Equal("periodic", row.Regime));
        rows[0].Near("period", 101.788779, 1e-3);
        rows[1].Near("period", 185.199714, 2e-3);
        rows[0].Near("y_min", 5.01780e-10, 5e-14);
        rows[1].Near("y_min", 3.01197e-12, 3e-16);
    }

    /// <summary>The values are mpmath's.</summary>
    [Theory]
    [InlineData("double", 1e-15)]
    [InlineData("single", 1e-6)]
    public void Kernels_have_expm1_and_log1p_and_a_name_may_be_either(string precision, double slack)
    {
        (double Argument, double Expm1, double Log1p)[] table =
        [
            (1e-20, 1e-20, 1e-20),
            (-1e-09, -9.999999995e-10, -1.0000000005000001e-09),
            (0.0009765625, 0.0009770394924165351, 0.0009760859730554589),
            (0.375, 0.45499141461820136, 0.3184537311185346),
            (-0.375, -0.3127107212090278, -0.4700036292457356),
            (-0.9375, -0.608394373323201, -2.772588722239781),
            (1.0, 1.7182818284590453, 0.6931471805599453),
            (30.0, 10686474581523.463, 3.4339872044851463),
            (80.0, 5.54062238439351e+34, 4.394449154672439),
        ];
        List<Solved> rows = All(Model("x = expm1(expm1); y = log1p(expm1)", "x = 0; y = 0", 1,
            $"[parameters]\nexpm1 = [{string.Join(',', table.Select(row => row.Argument))}]\n"
            + $"[solver]\nmethod = 'euler'\nstep = 1\nbound = 1e300\nprecision = '{precision}'"));
        foreach ((Solved row, (_, double expm1, double log1p)) in rows.Zip(table))
        {
            row.Near("x_final", expm1, slack * Math.Abs(expm1));
            row.Near("y_final", log1p, slack * Math.Abs(log1p));
        }
    }

    /// <summary>Each value is worked out as it is written. Formulas that magnify rounding get NaN.</summary>
    private static Formula Combine(Formula a, Formula b, int operation) => operation switch
    {
        0 or 1 => new($"({a.Text} + {b.Text})", a.Value + b.Value),
        2 or 3 or 4 => new($"({a.Text} - {b.Text})", a.Value - b.Value),
        5 => new($"({a.Text} * {b.Text})", a.Value * b.Value),
        6 => new($"({a.Text} / {b.Text})", Math.Abs(b.Value) > 1e-3 ? a.Value / b.Value : double.NaN),
        7 => new($"exp(-{a.Text})", Math.Exp(-Moderate(a.Value))),
        8 => new($"log({a.Text})", Math.Log(Positive(a.Value))),
        9 => new($"({a.Text}^{b.Text})", Moderate(Math.Exp(Math.Log(Positive(a.Value)) * Moderate(b.Value)))),
        10 => new($"sqrt({a.Text})", Math.Sqrt(Positive(a.Value))),
        _ => a,
    };

    private static double Positive(double value) => value > 1e-3 ? value : double.NaN;

    private static double Moderate(double value) => Math.Abs(value) < 10 ? value : double.NaN;

    private static double Value(string text, double x, bool fixedParameters)
    {
        double[] parameters = [4, 0.25];
        Expr Parameter(int i) => fixedParameters ? parameters[i] : Expr.Input(i);
        Expr formula = ExpressionParser.Parse(text, null, name => name switch
        {
            "x" => Expr.State(0),
            "y" => Expr.State(1),
            "k" => Parameter(0),
            "q" => Parameter(1),
            _ => Math.E,
        });
        var result = new double[1];
        new Evaluator([formula]).Evaluate(0, [x, 1.5], parameters, result);
        return result[0];
    }

    private sealed record Formula(string Text, double Value);
}
