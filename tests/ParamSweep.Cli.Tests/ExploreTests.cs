using System.Collections.Specialized;
using System.Net;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Web;
using ParamSweep.Cli.Explorer;
using PuppeteerSharp;

namespace ParamSweep.Cli.Tests;

public class ExploreTests : CommandTest
{
    /// <summary>x = exp(-k t) and y = y(0) exp(-m t). A cell of the map holds a row for each start of y.</summary>
    private const string TwoDecays = """
        equations = { x = "-k * x", y = "-m * y" }
        parameters = { k = { from = 0.1, to = 1, count = 10 }, m = [1, 2, 3] }
        initial = { x = 1, y = [1, 2] }
        time.end = 1
        solver.step = 0.01
        extinction.threshold = { x = 0.5 }
        """;

    /// <summary>The two share a browser, which is slow to start.</summary>
    [SkippableFact]
    public async Task The_table_follows_a_slider_and_a_reload_shows_the_same_view()
    {
        string? chromium = Installed("chromium");
        Skip.If(chromium is null, "Chromium is not on the PATH (Debian: chromium).");
        Invoke("run", Save(TwoDecays, "<img src=x>.toml"), "--device", "cpu", "--out", Result);
        await Serving(async address =>
        {
            await using IBrowser browser = await Puppeteer.LaunchAsync(new LaunchOptions
            {
                ExecutablePath = chromium,
                DefaultViewport = new ViewPortOptions { Width = 1300, Height = 800 },
                Args = Environment.IsPrivilegedProcess ? ["--no-sandbox", "--disable-quic"] : ["--disable-quic"],
            });
            var page = new ExplorerPage(await browser.NewPageAsync());
            await page.Open(address);
            Assert.Equal("<img src=x>: 60 rows", await page.Text("name"));

            await TheTableFollowsTheOrbit(page);
            await AReloadShowsTheSameView(page);
            Assert.Equal("", await page.Text("problem"));
        });
    }

    [Theory]
    [InlineData("k=0.5", 0.5, 1)]
    [InlineData("x_initial=1.5", 1, 1.5)]
    [InlineData("k=-1", -1, 1)]
    public void A_moved_row_is_solved_again_and_its_command_writes_the_same_orbit(string move, double k, double start)
    {
        // The rate is k times a measured series whose mean is 2, so x ends at its start times exp(-2 k).
        Save("year,warmth\n1900,1\n1901,3\n", "weather.csv");
        string result = PathOf("it's $(a) result.parquet");
        RunTo(result, """
            equations.x = "-k * warmth * x"
            parameters.k = [0.25, 1]
            initial.x = 1
            time = { start = 1900, end = 1901 }
            solver.method = "auto"
            forcing = { file = "weather.csv", time = "year" }
            """);
        OrbitAnswers answers = new Answers(result, default).Orbits;
        NameValueCollection query = HttpUtility.ParseQueryString($"row=1&set={move}&time=1900.5,1901");

        JsonNode orbit = AsJson(answers.Orbit(query, default));

        double expected = start * Math.Exp(-2 * k);
        Assert.Equal(expected, double.Parse(TableOf(orbit)["x_final"]), 1e-5);
        Assert.Equal(expected, (double)orbit["states"]![0]!.AsArray()[^1]!, 1e-5);
        Assert.Equal(start * Math.Exp(-0.75 * k), (double)orbit["detail"]!["states"]![0]![0]!, 1e-5);
        Assert.Equal(1900, (double)orbit["time"]!["low"]!);
        if (Installed("sh") is not null)
        {
            string[] words = Finish(Start("sh", "-c", $"printf '%s\\n' {orbit["command"]}")).Output.Split('\n');
            Assert.Equal(["paramsweep", "simulate", result], words[..3]);
            Assert.Equal(Invoke(words[1..^3]).Output, (string)AsJson(answers.Csv(query, default))["csv"]!);
        }
    }

    [Fact]
    public void One_axis_is_a_curve_whose_diverged_rows_are_marked_and_a_moved_row_gets_its_own_verdict()
    {
        // x rests at 1 / k for a positive k, and runs away for a negative one.
        Run("""
            equations.x = "1 - k * x"
            parameters.k = [-1, 1, 2]
            initial.x = 3
            time = { end = 1000, until = "settled" }
            solver.method = "auto"
            """);
        var answers = new Answers(Result, default);

        JsonNode curves = AsJson(answers.Maps.Curves(HttpUtility.ParseQueryString("color=x_final"), default));
        JsonNode moved = AsJson(answers.Orbits.Orbit(HttpUtility.ParseQueryString("row=0&set=k=0.5"), default));

        Assert.Equal(0.5, (double)curves["curves"]![0]!["middle"]![2]!, 1e-6);
        JsonNode mark = Assert.Single(curves["marks"]!.AsArray())!;
        Assert.Equal("diverged", (string)mark["regime"]!);
        Assert.Equal([1, 0, 0], MemoryMarshal.Cast<byte, int>(mark["counts"].Deserialize<byte[]>()).ToArray());
        Assert.Equal("steady", (string)moved["verdict"]!["words"]!);
        Assert.Equal(2, double.Parse(TableOf(moved)["x_equilibrium"]), 1e-6);
    }

    [Fact]
    public async Task Only_its_own_page_is_answered()
    {
        Run(Decay);
        await Serving(async address =>
        {
            using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
            async Task<HttpStatusCode> Status(string path, string header = "Accept", string value = "*/*")
            {
                using var request = new HttpRequestMessage(HttpMethod.Get, address + path);
                request.Headers.Add(header, value);

                // HttpListener follows its refusal of another host with an empty reply, which the next request would
                // read.
                request.Headers.ConnectionClose = true;
                return (await client.SendAsync(request)).StatusCode;
            }

            Assert.Equal(HttpStatusCode.OK, await Status("api/map?window=0.3,0.6,0,1"));
            Assert.Equal(HttpStatusCode.OK, await Status("api/row?row=1"));
            Assert.NotEqual(HttpStatusCode.OK, await Status("api/about", "Host", "other.example"));
            Assert.Equal(HttpStatusCode.Forbidden, await Status("api/about", "Origin", "http://other.example"));
            Assert.Equal(HttpStatusCode.Forbidden, await Status("api/about", "Sec-Fetch-Site", "cross-site"));
            Assert.Equal(HttpStatusCode.BadRequest, await Status("api/orbit?row=10"));
            Assert.Equal(HttpStatusCode.BadRequest, await Status("api/orbit?row=1&set=k%3DNaN"));
            Assert.Equal(HttpStatusCode.BadRequest, await Status("api/csv?row=1&set=unknown%3D1"));
            Assert.Equal(HttpStatusCode.NotFound, await Status("sweep.toml"));
        });
    }

    private static async Task TheTableFollowsTheOrbit(ExplorerPage page)
    {
        // The lower right cell, beside the colour bar, has the last k and the first m.
        await page.Click("#map", across: 0.87m, down: 0.85m);
        await page.WaitForText("chosen", "Row 54");
        Assert.Equal(["regime", "extinct"], (await page.Table()).Keys.Take(2));
        Assert.Contains("x dies out", await page.Text("verdict"));
        Assert.Equal(Math.Exp(-1), await page.Number("x_final"), 1e-6);

        await page.WaitForText("cell-count", "This cell holds 2 rows:");
        await page.Tab.SelectAsync("#cell-rows", "55");
        await page.WaitForText("chosen", "Row 55");
        Assert.Equal(2 * Math.Exp(-1), await page.Number("y_final"), 1e-6);

        // From 2, the slider's end, x no longer falls to 0.5.
        await (await page.Tab.QuerySelectorAsync("[type=range][aria-label=x_initial]")).PressAsync("End");
        await page.WaitForText("chosen", "Row 55, moved");
        Assert.Equal(2 * Math.Exp(-1), await page.Number("x_final"), 1e-6);
        Assert.Equal("no", (await page.Table())["extinct"]);

        await page.Type("[name=k]", "0.25");
        await page.WaitFor("document.getElementById('orbit-command').textContent.includes('k=0.25')");
        Assert.Equal(2 * Math.Exp(-0.25), await page.Number("x_final"), 1e-6);
    }

    private static async Task AReloadShowsTheSameView(ExplorerPage page)
    {
        await page.Tab.SelectAsync("#color", "x_final");
        await page.Tab.ClickAsync("#log-states");
        await page.Drag("#map", from: 0.3m, to: 0.6m);
        await page.WaitFor("document.getElementById('map-command').textContent.includes('--where')");
        await page.Drag("#series", from: 0.4m, to: 0.7m);
        await page.WaitFor("document.getElementById('orbit-command').textContent.includes('--times')");
        await page.WaitFor("location.hash.includes('time=')");
        string[] before = await page.Everything();

        await page.Reload();
        await page.WaitForText("chosen", "Row 55, moved");

        Assert.Equal(before, await page.Everything());
    }

    private static JsonNode AsJson(object answer) => JsonSerializer.SerializeToNode(answer, Server.Json)!;

    private static Dictionary<string, string> TableOf(JsonNode orbit) =>
        orbit["table"].Deserialize<string[][]>()!.ToDictionary(line => line[0], line => line[1]);

    private async Task Serving(Func<string, Task> visit)
    {
        using var stop = new CancellationTokenSource();
        using var server = new Server(new Answers(Result, stop.Token), port: null);
        Task serving = Task.Run(() => server.Run(stop.Token));
        await visit(server.Address).ContinueWith(visited =>
        {
            stop.Cancel();
            return Task.WhenAll(serving, visited);
        }).Unwrap();
    }
}
