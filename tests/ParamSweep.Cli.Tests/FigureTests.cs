using System.Text;
using System.Xml.Linq;
using ParamSweep.Plots;
using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;
using SkiaSharp;

namespace ParamSweep.Cli.Tests;

public class FigureTests : CommandTest
{
    /// <summary>x comes to rest at a + b + c, unless a is over 0.75 and c is 0, where it blows up.</summary>
    private const string Plane = """
        equations.x = "if(a > 0.75 and c == 0, 1 + x^2, a + b + c - x)"
        initial.x = 1
        parameters.a = { from = 0.025, to = 0.975, count = 20 }
        parameters.b = { from = 0.025, to = 0.975, count = 20 }
        parameters.c = [0, 1]
        time.end = 80
        """;

    /// <summary>Hopf's normal form: at rest for m under 0, and then on a circle of radius √m round (2, 0).</summary>
    private const string Hopf = """
        definitions.shrink = "m - (x - 2)^2 - y^2"
        equations = { x = "shrink * (x - 2) - y", y = "shrink * y + x - 2" }
        initial = { x = 2.5, y = 0 }
        parameters.m = { from = -0.75, to = 0.75, count = 4 }
        time = { end = 300, transient = 200 }
        """;

    private static readonly SKColor Yes = SKColor.Parse("D55E00"), No = SKColor.Parse("56B4E9");
    private static readonly SKColor Diverged = SKColor.Parse("882255");

    private string Picture => PathOf("result.png");

    [Fact]
    public void A_contour_lies_where_the_column_has_its_value()
    {
        Run(Plane);
        Plot("--where", "c=1", "--color", "a > 2", "--contour", "x_final=1.8", "--title", "");
        var map = new Area(Picture, No);

        // The line is a + b = 0.8.
        Assert.All([0.1, 0.33, 0.7], a => Assert.True(map.IsDarkNear(a, 0.8 - a)));
        Assert.All([0.1, 0.33, 0.7], a => Assert.False(map.IsDarkNear(a, 0.85 - a) || map.IsDarkNear(a, 0.75 - a)));
    }

    [Fact]
    public void Each_facet_has_its_own_rows()
    {
        Run(Plane);
        Plot("--facet", "c", "--color", "x_final > 1.5", "--where", "a=0:0.75");
        var both = new Area(Picture, Yes, No);

        // With c = 0 only the far corner passes 1.5. With c = 1 only the near corner does not.
        Assert.Equal([No, No, Yes], [both.At(0.05, 0.1), both.At(0.2, 0.6), both.At(0.46, 0.97)]);
        Assert.Equal([No, Yes, Yes], [both.At(0.57, 0.1), both.At(0.72, 0.6), both.At(0.97, 0.97)]);
    }

    [Fact]
    public void Diverged_rows_are_marked_and_leave_the_scale_alone()
    {
        Run(Plane);
        Plot("--where", "c=0", "--color", "x_final > 0");
        var map = new Area(Picture, Yes, Diverged);
        Assert.Equal([Yes, Diverged], [map.At(0.7, 0.5), map.At(0.8, 0.5)]);

        // Where a cell also has a sound row, it has that row's value under a cross.
        Plot("--color", "a > 2", "--x", "a", "--y", "b");
        map = new Area(Picture, SKColor.Parse("440154"));
        Assert.Equal((true, false), (map.IsLightNear(0.875, 0.525), map.IsLightNear(0.625, 0.525)));
        Assert.Equal(0.975 + 0.025 + 1, ResultPicture.MapOf(All(), "a", "b", "x_final", 100).Values[19], 6);
        Assert.Contains("diverged", Words("--where", "b=0.5", "--where", "c=0"));
    }

    [Fact]
    public void The_stored_table_draws_the_picture_and_is_no_part_of_the_sweep()
    {
        const string Table = "\n[plot]\ncolor = 'x_final'\ntitle = 'Rest <&> α'\nlabels = { a = 'Rain (mm)' }";
        Run(Plane + Table);
        Assert.All(["Rest <&> α", "Rain (mm)", "x_final"], text => Assert.Contains(text, Words()));
        Assert.Single(XDocument.Load(PathOf("a.svg")).Descendants(), element => element.Name.LocalName == "image");
        string other = Words("--color", "a > 0.5", "--where", "c=1");
        Assert.All(["Rain (mm)", "yes"], text => Assert.Contains(text, other));
        Assert.All(["Rest", "true"], text => Assert.DoesNotContain(text, other));
        Assert.Contains("already", Run(Plane + "\n[plot]\ncolor = 'regime'", "--plot").Output);
        AssertRefused(Run(Plane + "\n[plot]\ncolor = 'regim'", "--plot"), "Did you mean 'regime'?");
    }

    [Fact]
    public void A_label_for_something_that_the_result_lacks_is_pointed_out()
    {
        const string Sound = "x = 'X', steady = 'At rest', 'abs(x_final) > 1e-3' = 'Large', 'x_max = 1.5' = 'Line'";
        Assert.DoesNotContain("labels", Run($"{Plane}\n[plot]\nlabels = {{ {Sound} }}", "--plot").Error);

        Outcome misspelt = Run($"{Plane}\n[plot]\nlabels = {{ {Sound}, x_fnal = 'End' }}", "--plot");
        Assert.Equal(0, misspelt.Code);
        Assert.Contains("nothing named 'x_fnal'. Did you mean 'x_final'?", misspelt.Error);
    }

    [Fact]
    public void A_size_is_the_size_on_paper()
    {
        Run(Decay);
        Plot("--size", "85x70mm", "--dpi", "254");
        SKImageInfo shape = SKBitmap.DecodeBounds(Picture);
        Assert.Equal((850, 700), (shape.Width, shape.Height));
        Words("--size", "8.5x7cm");
        Assert.Equal("85mm", XDocument.Load(PathOf("a.svg")).Root!.Attribute("width")!.Value);
        Plot("--size", "4x3in", "--out", PathOf("a.pdf"));
        string pdf = File.ReadAllText(PathOf("a.pdf"), Encoding.Latin1);
        Assert.All(["/MediaBox [0 0 288 216]", "/ToUnicode"], text => Assert.Contains(text, pdf));
        AssertRefused(Invoke("plot", Result, "--size", "85x70"), "mm, cm or in");
        AssertRefused(Invoke("plot", Result, "--dpi", "0"), "from 30");
        AssertRefused(Invoke("plot", Result, "--contour", "x_final"), "a column and its value");
        AssertRefused(Invoke("plot", Result, "--facet", "x_final"), "not swept");
    }

    [Fact]
    public void A_hopf_point_parts_the_branches_and_opens_the_troughs()
    {
        Run(Hopf);
        Selection all = All();
        Bins side = all.BinsOf("m", 10, 1);
        List<Branch> branches = Branch.Gather(all, side, "x");
        Assert.Equal(["stable", "unstable"], branches.Select(branch => branch.Stability));
        Assert.Equal(0, branches[0].Places[^1], 9);
        double[][] troughs = Peaks.Gather(all, side, 0, default, troughs: true);
        Assert.All(troughs[2], trough => Assert.Equal(2 - Math.Sqrt(0.25), trough, 1e-4));
        Assert.All(troughs[3], trough => Assert.Equal(2 - Math.Sqrt(0.75), trough, 1e-4));
        Assert.InRange(troughs[3].Length, 15, 16);
    }

    [Fact]
    public void A_cell_has_its_least_misfit()
    {
        // The one observation is met where a + b + c = 1.5.
        Run(Plane + "\ndata.observed.x = { times = [80], values = [1.5] }");
        Map map = ResultPicture.MapOf(All(), "a", "b", "misfit", 100);
        Assert.Equal("least over c", map.Caption);
        Assert.Equal(0, map.Values[9], 6);
    }

    [Fact]
    public void A_closed_contour_is_one_line_on_its_circle()
    {
        static double Radius(double x, double y) => double.Hypot(x - 10, y - 10);
        double[] radii = [.. Enumerable.Range(0, 21 * 21).Select(node => Radius(node % 21, node / 21))];
        List<(double X, double Y)> line = Assert.Single(Contours.Trace(radii, 21, 6.5));
        Assert.Equal(line[0], line[^1]);
        Assert.All(line, point => Assert.Equal(6.5, Radius(point.X, point.Y), 0.03));
    }

    [Fact]
    public void A_drawn_orbit_follows_its_curve_between_long_steps()
    {
        const string Circle = "equations = { x = '-y', y = 'x' }\ninitial = { x = 1, y = 0 }\ntime.end = 3000";
        TimeSeries curve = SweepPoint.Load(Save(Circle), null, ["solver.method=taylor"]).SimulateCurve();

        // A chord over a time h strays from the unit circle by 1 - cos(h / 2).
        double longest = curve.Times.Zip(curve.Times.Skip(1), (from, to) => to - from).Max();
        Assert.InRange(1 - Math.Cos(longest / 2), 0, 0.003);
    }

    private void Plot(params string[] options)
    {
        Outcome outcome = Invoke(["plot", Result, .. options]);
        Assert.True(outcome.Code == 0, outcome.Error);
    }

    /// <summary>All the text of a picture.</summary>
    private string Words(params string[] options)
    {
        Plot([.. options, "--out", PathOf("a.svg")]);
        return XDocument.Load(PathOf("a.svg")).Root!.Value;
    }

    private Selection All()
    {
        var reader = ResultReader.Open(Result);
        return ResultPicture.Select(reader, reader.Sweep(), new PlotRequest(), default);
    }
}
