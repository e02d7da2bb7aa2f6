using ParamSweep.Input;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Input;

public sealed class MatrixTests : Scratch
{
    private const string Named = ",hare,Lynx lynx\nhare,-1,-0.5\nLynx lynx,0.25,-2\n";

    [Theory]
    [InlineData("species,1,2\n1,-1,-0.5\n2,0.25,-2\n", 0)]
    [InlineData("0,1\n-1,-0.5\n0.25,-2\n", 0)]
    [InlineData("\"V1\" \"V2\"\n\"1\" -1 -0.5\n\"2\" 0.25 -2\n", 0)]
    [InlineData("\"\",\"V1\",\"V2\"\n\"a\",-1,-0.5\n\"b\",0.25,-2\n", 0)]
    [InlineData("\"\",\"V1\",\"V2\"\n\"2\",0.25,-2\n\"1\",-1,-0.5\n", 1)]
    [InlineData("species,a,b\n,1/d,1/d\nb,0.25,-2\na,-1,-0.5\n", 1)]
    [InlineData("plot,17,40\n40,0.25,-2\n17,-1,-0.5\n", 1)]
    [InlineData(",hare,Lynx.lynx\nLynx lynx,0.25,-2\nhare,-1,-0.5\n", 1)]
    [InlineData(",hare,lynx\nhare,-1,-0.5\nlinx,0.25,-2\n", 1)]
    public void Rows_are_matched_to_columns_in_every_layout(string text, int warnings)
    {
        Sweep sweep = Load(text);
        Assert.Equal(Load("-1,-0.5\n0.25,-2\n").Text, sweep.Text);
        Assert.Equal(warnings, sweep.Warnings.Count);
    }

    [Theory]
    [InlineData("species,r\nLynx lynx,4\nhare,3\n")]
    [InlineData("Lynx lynx,hare\n4,3\n")]
    [InlineData("\"x\"\n\"1\" 3\n\"2\" 4\n")]
    public void A_list_is_matched_to_the_matrix_by_name(string text) =>
        Assert.Equal(Load(Named).Text, Load(Named, $"'{Save(text, "r.csv")}'").Text);

    [Fact]
    public void Species_keep_their_names_on_request()
    {
        Sweep sweep = Load(Named, more: "names = true");
        Assert.Equal(["hare", "Lynx_lynx"], sweep.System.States.Select(state => state.Name));
        Assert.Contains("parameters.A_Lynx_lynx_hare = 0.25\n", sweep.Text);
    }

    [Theory]
    [InlineData(",hare,lynx\nlinx,0.25,-2\nhare,-1,-0.5\n", "", "another order")]
    [InlineData("5,7\n-1,-0.5\n0.25,-2\n", "", "2 by 2")]
    [InlineData("-1,-0.5\n0.25,-2\n", "names = true", "no file gives any")]
    [InlineData("a,r_a\n-1,-0.5\n0.25,-2\n", "names = true", "two things the name 'r_a'")]
    public void What_does_not_fit_is_refused(string text, string more, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Load(text, more: more)).Message);

    private Sweep Load(string matrix, string rates = "[3, 4]", string more = "") => SweepReader.Load(
        Save($"time.end = 1\n[community]\nr = {rates}\nstart = [1, 2]\nA = '{Save(matrix, "A.csv")}'\n{more}"), []);
}
