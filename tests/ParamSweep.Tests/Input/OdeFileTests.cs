using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Input;

public sealed class OdeFileTests : Scratch
{
    internal const string Sample = """
        # Every way to declare something.
        " A note for the window.
        p Rate=2, spare
        num half = .5
        !twice=2*rate
        grow(u,RATE)=rate*u
        loss=twice*\
          y
        dX/dt=grow(x,half)
        y' = -loss
        z[1..3]'=[j]+[j*2]-[j-1]
        %[1..2]
        w[j]'=z[j+1]*0+shift(z1,[j])*0+sum(1,[j])of(i'^2)
        %
        x(0)=3
        i y=1 z[2..3]=10
        w[1..2](0)=[j]*rate
        aux K.E=x*y
        b x-x'
        set fast {rate=9}
        @ TOTAL=1, dt=.001, meth=runge, xlo=-1, dtmin=7
        done
        This is past the end.
        """;

    [Fact]
    public void Every_kind_of_statement_has_its_meaning()
    {
        Solved row = Run(Sample);
        row.Near("X_final", 3 * Math.Exp(0.5), 1e-10);
        row.Near("y_final", Math.Exp(-4), 1e-10);
        row.Near("K_E_final", 3 * Math.Exp(-3.5), 1e-10);
        Assert.Equal(
            [3, 15, 17, 3, 9], "z1 z2 z3 w1 w2".Split(' ').Select(state => Math.Round(row[$"{state}_final"], 9)));
    }

    [Theory]
    [InlineData("2^3^2", 64)]
    [InlineData("-2^2", -4)]
    [InlineData("1+2<2", 1)]
    [InlineData("3*2>1", 3)]
    [InlineData("1+1&0|0", 1)]
    [InlineData("not(0)*2", 2)]
    [InlineData("if(a>2)then(5)else(if(a==2)then(6)else(7))", 6)]
    [InlineData("mod(-1,3)+10*mod(-1,-3)+100*mod(4,-3)", 62)]
    [InlineData("heav(0)+sign(-a)+flr(-.5)+ceil(.5)", 0)]
    [InlineData("ln(exp(a))+LOG(exp(1))+log10(100)", 5)]
    [InlineData("(atan2(a,-a)+asin(a/2)+acos(-a/2))/PI", 2.25)]
    [InlineData("erf(a/2)+erfc(-a)", 0.8427007929497149 + 1.9953222650189528)]
    [InlineData("3 − a × 2", -1)]
    public void Formulas_mean_what_they_do_in_xppaut(string formula, double expected)
    {
        // As a constant it is worked out by the reader, and with a swept it is by the kernel.
        string model = $"par a=2\nx'={formula}\n@ total=1,dt=1,meth=euler";
        Assert.All([Run(model), Run(model, "A=2:2:1")], row => row.Near("x_final", expected, 1e-13));
    }

    [Theory]
    [InlineData("@ t0=1,total=2", "x'=t", 4)]
    [InlineData("", "x'=1", 20)]
    [InlineData("@ meth=modeuler,total=1,dt=.5", "x'=t^2", 0.375)]
    [InlineData("@ meth=cvode,total=1,dt=1", "x'=t^6", 1 / 7.0)]
    public void Options_set_the_time_and_the_method(string options, string equation, double expected) =>
        Run($"{equation}\n{options}").Near("x_final", expected, 1e-7);

    [Theory]
    [InlineData("y'=delay(x,1)", "delays")]
    [InlineData("y'=ran(1)", "noise")]
    [InlineData("wiener w\ny'=w*w", "not linear")]
    [InlineData("wiener w\ny'=heav(w)", "not linear")]
    [InlineData("wiener w\ny'=y*w", "Stratonovich")]
    [InlineData("wiener w\ny'=w\n@ meth=cvode", "fixed step")]
    [InlineData("wiener w\nglobal 1 x-1 {x=w}", "reads noise")]
    [InlineData("markov z 2", "noise")]
    [InlineData("table f f.tab", "tables")]
    [InlineData("y(t+1)=y", "maps")]
    [InlineData("@ meth=discrete", "maps")]
    [InlineData("y(t)=int{exp(-t)#y}", "Volterra")]
    [InlineData("global 0 x-1 {x=0}", "sign 0")]
    [InlineData("global 1 x-1 {arret=1}", "arret")]
    [InlineData("global 1 x-1", "not a sign, a condition and assignments")]
    [InlineData("global 1 x-1 {y=0}", "not a state or a parameter")]
    [InlineData("0=x-y", "algebraic")]
    [InlineData("@ fold=x", "torus")]
    [InlineData("par a=1/3", "not a plain number")]
    [InlineData("par X=1", "ignore case")]
    [InlineData("y'=f(y)\nf(u)=g(u)\ng(u)=f(u)", "calls itself")]
    [InlineData("y[1..99999999]'=1", "lines")]
    [InlineData("y'=sum(0,999999999)of(x)", "operations")]
    public void What_would_change_the_answer_is_refused_by_name_and_line(string line, string feature)
    {
        string message = Assert.Throws<InputException>(() => Run($"x'=1\n{line}\ndone")).Message;
        Assert.Contains(feature, message);
        Assert.Matches(@"^model\.ode:[2-4]:", message);
    }

    [Fact]
    public void A_sweep_file_overrides_it_in_any_letter_case_and_its_text_stands_alone()
    {
        Save(Sample, "model.ode");
        Sweep sweep =
            SweepReader.Load(Save("model = 'model.ode'\nparameters.RATE = [1, 3]\ninitial.Y = '2 * Half'"), []);
        Assert.All(Solved.All(sweep.Text), row => row.Near("y_final", Math.Exp(-2 * row["Rate"]), 1e-10));
        Assert.Equal(sweep.Text, SweepReader.Parse(sweep.Text, "again").Text);
    }

    [Fact]
    public void A_global_line_sets_states_in_turn_and_sees_old_parameters_and_terms()
    {
        Solved row = Run("""
            x'=1
            y[1..5]'=0
            q'=p
            par p=0
            d=x+10
            f(a)=a+x
            global 1 x-1 {y1=f(0);x=-5;y2=x;y3=d;y4=f(0);X=x-1;p=x;y5=p;}
            @ total=1.5,dt=.07
            """);
        double[] finals = [.. "x y1 y2 y3 y4 y5 q".Split(' ').Select(name => Math.Round(row[$"{name}_final"], 9))];
        Assert.Equal([-5.5, 1, -5, 11, -5, 0, -3], finals);
    }

    [Fact]
    public void A_global_lines_sign_chooses_the_direction()
    {
        Solved row = Run("u'=0\nd'=0\nglobal 1 {cos(t)} {u=t}\nglobal -1 cos(t) {d=t}\n@ total=7");
        row.Near("u_final", 1.5 * Math.PI, 1e-8);
        row.Near("d_final", 0.5 * Math.PI, 1e-8);
    }

    [Fact]
    public void A_wiener_lines_factors_become_the_noise()
    {
        const string Ode = """
            wiener w,v
            kick=s*W
            f(a)=a*x
            x'=-x+f(kick)
            y'=(1-w)/2+v
            par s=.25
            init x=1
            @ meth=euler,total=1
            """;
        const string Same = """
            equations = { x = '-x', y = '0.5' }
            noise = { x = { w = '0.25 * x' }, y = { w = -0.5, v = 1 } }
            initial = { x = 1, y = 0 }
            solver = { method = 'euler', step = 0.05 }
            time.end = 1
            """;
        (Solved row, Solved expected) = (Run(Ode), Solved.One(Same));
        row.Near("x_final", expected["x_final"], 1e-12);
        row.Near("y_final", expected["y_final"], 1e-12);
    }

    private static Solved Run(string text, params string[] overrides)
    {
        using var device = new ParamSweep.Devices.Simd.SimdDevice(128);
        return Assert.Single(Solved.All(SweepReader.Parse(text, "model.ode", overrides), device));
    }
}
