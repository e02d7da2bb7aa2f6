namespace ParamSweep.Cli.Tests;

public sealed class AdviceTests : CommandTest
{
    private const string Longer = "raise time.end";
    private const string FewSteps = "[solver]\nmax_steps = 5000\n";

    [Theory]
    [InlineData("x = '0.01*x*(1 - x)'", "x = 0.1", 50, "", Longer)]
    [InlineData("x = 'x - x*y'; y = 'x*y - y'", "x = 30; y = 2", 30, "", Longer)]
    [InlineData("x = 'x*(1 + 0.5*cos(t) - x)'", "x = 0.1", 8, "", Longer)]
    [InlineData("x = 'x*(1 + exp(-t/20) - x)'", "x = 0.1", 50, "", Longer)]
    [InlineData("x = 'x*(1 + 0.01*t - x)'", "x = 0.1", 50, "", "trend")]
    [InlineData("x = 'x*(1 - x)'", "x = 0.1", 50, "[[events]]\nrate = 1\nset = { x = 'x/2' }", "Random events")]
    [InlineData("x = 'x*(1 - x - 0.8*y - 1.5*z)'; y = 'y*(1 - y - 0.8*z - 1.5*x)'; z = 'z*(1 - z - 0.8*x - 1.5*y)'",
        "x = 0.5; y = 0.2; z = 0.1", 600, "", "heteroclinic")]
    [InlineData("a = 'cos(t) - a'; b = 'cos(sqrt(2)*t) - b'; c = 'cos(sqrt(3)*t) - c'; d = 'cos(sqrt(5)*t) - d'; "
        + "f = 'cos(sqrt(7)*t) - f'; g = 'cos(sqrt(11)*t) - g'; h = 'cos(sqrt(13)*t) - h'",
        "a = 0; b = 0; c = 0; d = 0; f = 0; g = 0; h = 0", 1000, "", "summaries.lyapunov")]
    [InlineData("x = '-1e6*(x - cos(t))'", "x = 1", 50, FewSteps, "rosenbrock")]
    [InlineData("x = 'y'; y = '-x'", "x = 1; y = 0", 1e4, FewSteps, "Raise solver.max_steps")]
    [InlineData("x = 'y'; y = '1000*(1 - x^2)*y - x'", "x = 2; y = 0", 1e6, FewSteps + "method = 'rosenbrock'",
        "Raise solver.max_steps")]
    [InlineData("x = '-1/x'", "x = 1", 1, FewSteps, "infinite")]
    [InlineData("x = 'log(x - 2)'", "x = 1", 1, "", "logarithm")]
    public void Advice_fits_the_cause(string equations, string starts, double end, string more, string remedy)
    {
        string sweep = $"[equations]\n{equations}\n[initial]\n{starts}\n[time]\nend = {end}\n{more}";
        string said = Run(sweep.Replace(';', '\n')).Error;
        Assert.Contains(remedy, said);
        Assert.Equal(remedy == Longer, said.Contains(Longer));
        Assert.Equal(remedy == "rosenbrock", said.Contains("rosenbrock"));
    }
}
