using System.Xml.Linq;
using ParamSweep.Plots;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;
using SkiaSharp;

namespace ParamSweep.Cli.Tests;

public class PlotTests : CommandTest
{
    /// <summary>Extinct only where a is over 0.1, its top third, and b under 0.25; and then only if c is 1.</summary>
    internal const string Corner = """
        equations.x = "-x * if(a > 0.1, 1, 0) * if(b < 0.25, c, 0)"
        initial.x = 1
        parameters.a = { from = 1, to = 0.001, count = 61, scale = "log" }
        parameters.b = { from = 0, to = 1, count = 41 }
        parameters.c = [0, 1]
        time.end = 1
        extinction.threshold = 0.5
        """;

    private static readonly SKColor Yes = SKColor.Parse("D55E00"), No = SKColor.Parse("56B4E9");

    private string Picture => PathOf("result.png");

    [Theory]
    [InlineData("", 0.72, 0.2)]
    [InlineData("--x b --y a", 0.2, 0.72)]
    public void A_map_has_its_corner_where_its_axes_say(string options, double across, double up)
    {
        Run(Corner);
        Assert.Equal(0, Invoke(
            ["plot", Result, "--where", "c=1", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Code);
        Func<double, double, SKColor> at = new Area(Picture, Yes, No).At;
        Assert.Equal([Yes, No, No, No], [at(across, up), at(1 - across, up), at(across, 1 - up), at(up, across)]);
        Assert.Equal([No, No], [at(across > up ? 0.62 : 0.3, up), at(across, across > up ? 0.3 : 0.62)]);
    }

    [Theory]
    [InlineData("regime", "k", "categories")]
    [InlineData("k", "k", "Both sides")]
    public void Sides_that_would_mean_nothing_are_refused(string x, string y, string cause)
    {
        Run(Decay);
        AssertRefused(Invoke("plot", Result, "--x", x, "--y", y), cause);
    }

    [Fact]
    public void One_wrong_bit_in_a_column_that_is_drawn_is_refused()
    {
        Run(Decay);
        byte[] file = File.ReadAllBytes(Result);
        byte[] mean = BitConverter.GetBytes((double)Query($"select x_mean from '{Result}' where row = 4")!);
        file[file.AsSpan().IndexOf(mean)] ^= 1;
        File.WriteAllBytes(Result, file);
        AssertRefused(Invoke("plot", Result), "damaged");
        Assert.Equal(0, Invoke("plot", Result, "--y", "x_final").Code);
    }

    [Fact]
    public void A_further_axis_turns_a_boolean_into_a_share()
    {
        Run(Corner);
        var reader = ResultReader.Open(Result);
        Map map = ResultPicture.MapOf(
            ResultPicture.Select(reader, reader.Sweep(), new PlotRequest(), default), "a", "b", "extinct", 100);
        Assert.Equal((0.0, 0.5, "share over c"), (map.Values[0], map.Values[60], map.Caption));
    }

    [Fact]
    public void Nulls_have_their_own_colour()
    {
        Run(Corner, "--set", "c=1");
        Invoke("plot", Result, "--color", "first_extinct");
        SKColor nothing = SKColor.Parse("BBBBBB");
        var map = new Area(Picture, No, nothing);
        Assert.Equal([No, nothing], [map.At(0.9, 0.1), map.At(0.9, 0.9)]);
    }

    [Fact]
    public void Refinement_finds_the_closed_form_boundary_in_few_rows()
    {
        string example = InRepository("sweeps/extinction-boundary.toml");
        Assert.Equal(0, Invoke("run", example, "--set", "solver.method=auto", "--out", Result).Code);
        var reader = ResultReader.Open(Result);
        Selection all = ResultPicture.Select(reader, reader.Sweep(), new PlotRequest(), default);
        var map = new Map(all, Bins.Of(all.Sweep.Axes[0], 4097), Bins.Of(all.Sweep.Axes[1], 4097), "extinct");
        int wrong = Enumerable.Range(0, map.Values.Length).AsParallel().Count(cell =>
        {
            // The orbit keeps V, and a population is least where the other is at its fixed point.
            (double alpha, double gamma) = (map.X.Centre(cell % 4097), map.Y!.Centre(cell / 4097));
            double V(double x, double y) => 0.3 * x - gamma * Math.Log(x) + 0.5 * y - alpha * Math.Log(y);
            return V(10, 5) >= Math.Min(V(1e-3, alpha / 0.5), V(gamma / 0.3, 1e-3)) != (map.Values[cell] == 1);
        });
        Assert.InRange(wrong, 0, map.Values.Length / 1000);
        Assert.InRange(reader.Metadata.RowCount, 129 * 129, map.Values.Length / 50);
        Assert.Equal(129L * 129, Query($"select count(*) from '{Result}' where level = 0"));
        Assert.Equal(0L,
            Query($"""select count(*) from (select "row" <= lag("row") over () as back from '{Result}') where back"""));
    }

    [Fact]
    public void An_orbit_diagram_shows_the_period_doubling()
    {
        // The cycle doubles at alpha = 1.2984.
        Invoke("run", "three-species-chaos", "--set", "alpha=1.2,1.33", "--set", "time.end=4000", "--set",
            "time.transient=3000", "--out", Result);
        var reader = ResultReader.Open(Result);
        Selection all = ResultPicture.Select(reader, reader.Sweep(), new PlotRequest(), default);
        Assert.Equal([1, 2], Peaks.Gather(all, all.BinsOf("alpha", 10, 1), 0, default)
            .Select(peaks => peaks.DistinctBy(peak => Math.Round(peak, 2)).Count()));
    }

    [SkippableFact]
    public void A_name_is_text_in_a_drawing()
    {
        Skip.If(OperatingSystem.IsWindows(), "Windows has no such file names.");
        Invoke("run", Save(Decay, "<b>&.toml"), "--out", Result, "--plot");
        Invoke("plot", Result, "--out", PathOf("a.svg"));
        Assert.Contains("<b>&: mean", XDocument.Load(PathOf("a.svg")).Root!.Value);
        Assert.True(File.Exists(Picture));
    }

    [Theory]
    [InlineData("--color perido", "Did you mean 'period'?")]
    [InlineData("--x z", "Known: a, b, c")]
    [InlineData("--where c=0.5", "one of: 0, 1")]
    [InlineData("--where regime=stable", "Known: steady")]
    [InlineData("--orbits", "--where b=")]
    [InlineData("--out a.jpg", ".png or .svg")]
    public void What_cannot_be_drawn_is_refused_with_the_choices(string options, string message)
    {
        Run(Corner);
        AssertRefused(Invoke(["plot", Result, .. options.Split(' ')]), message);
    }

    [Fact]
    public void Only_a_whole_result_of_ours_is_drawn()
    {
        Query($"copy (select 1 as a) to '{Result}'");
        AssertRefused(Invoke("plot", Result), "not written by ParamSweep");
        RunTo(PathOf("parts"), Corner, "--shard", "0/2");
        AssertRefused(Invoke("plot", PathOf("parts")), "incomplete");
    }
}
