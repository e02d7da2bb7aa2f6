using ParamSweep.Compiler;
using ParamSweep.Input;
using ParamSweep.Kernels;

namespace ParamSweep.Tests.Compiler;

public sealed class FunctionTests
{
    private const int Ulps = 4;

    [Theory]
    [InlineData("exp(a)", "-80:80")]
    [InlineData("log(a)", "1e-30:1e30")]
    [InlineData("log(a)", "0.5:2")]
    [InlineData("a ^ 2.75", "1e-10:1e10")]
    [InlineData("sin(a)", "-1000:1000")]
    [InlineData("cos(a)", "-10:10")]
    [InlineData("tanh(a)", "-5:5")]
    [InlineData("atan(a)", "-5:5")]
    public void Functions_are_right_to_a_few_ulp(string call, string range)
    {
        Func<double, double> exact = call[..3] switch
        {
            "exp" => Math.Exp,
            "log" => Math.Log,
            "sin" => Math.Sin,
            "cos" => Math.Cos,
            "tan" => Math.Tanh,
            "ata" => Math.Atan,
            _ => a => Math.Pow(a, 2.75),
        };
        foreach (bool narrow in new[] { false, true })
        {
            List<Solved> rows = Solved.All(
                Solved.Model("x = 0", $"x = '{call}'", 1, "[parameters]\na = 1\n[solver]\nstep = 1"), "cpu", 4096,
                $"a={range}:4000{(range.Contains('e') ? ":log" : "")}",
                $"solver.precision={(narrow ? "single" : "double")}");
            Assert.All(rows, row =>
            {
                double want = exact(narrow ? (float)row["a"] : row["a"]);
                row.Near("x_final", want, Math.ScaleB(Ulps, Math.ILogB(want) - (narrow ? 23 : 52)));
            });
        }
    }

    [Theory]
    [InlineData("sin(k)", 0)]
    [InlineData("sin(k * t)", 3)]
    [InlineData("sin(k * x)", 5)]
    public void A_term_is_worked_out_once_for_each_value_that_it_takes_in_a_step(string term, int times)
    {
        // Each sine rounds once. A forced RK4 step has five stages at three new times.
        KernelProgram program = Kernel.Trace(
            SweepReader.Parse(
                Solved.Model($"x = y * {term} + t; y = x * {term}", "x = 1; y = 1", 1,
                    "[parameters]\nk = [1, 2]\n[solver]\nstep = 0.1"),
                "test"),
            lockstep: true).Program;
        Assert.Equal(
            times, program.Attempt.Nodes.Concat(program.Review.Nodes).Count(node => node.Primitive == Primitive.Floor));
    }
}
