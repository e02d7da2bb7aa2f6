using System.Net;
using ParamSweep.Cli.Explorer;
using ParamSweep.Results;
using PuppeteerSharp;

namespace ParamSweep.Cli.Tests;

public class ExploreTests : CommandTest
{
    private const string Drawn = "document.getElementById('series').toDataURL()";

    [SkippableFact]
    public async Task A_click_shows_an_orbit_and_a_slider_changes_it()
    {
        string? chromium = Installed("chromium");
        Skip.If(chromium is null, "Chromium is not on the PATH (Debian: chromium).");
        File.Copy(InRepository("sweeps/extinction-map.toml"), PathOf("<img src=x>.toml"));
        Invoke("run", PathOf("<img src=x>.toml"), "--set", "alpha=0.2:2:10", "--set", "gamma=0.2:2:10", "--out",
            Result);
        await Serving(async address =>
        {
            await using IBrowser browser = await Puppeteer.LaunchAsync(new LaunchOptions
            {
                ExecutablePath = chromium,
                DefaultViewport = new ViewPortOptions { Width = 1650, Height = 900 },
                Args = Environment.IsPrivilegedProcess ? ["--no-sandbox", "--disable-quic"] : ["--disable-quic"],
            });
            IPage page = await browser.NewPageAsync();
            await page.GoToAsync(address);
            await page.WaitForExpressionAsync("document.getElementById('key').textContent == 'falsetrue'");
            Assert.Equal("<img src=x>: 100 rows",
                await page.EvaluateExpressionAsync<string>("document.querySelector('h1').textContent"));

            // The lower right cell has the last alpha and the first gamma.
            BoundingBox map = await (await page.QuerySelectorAsync("#map")).BoundingBoxAsync();
            string blank = await page.EvaluateExpressionAsync<string>(Drawn);
            await page.Mouse.ClickAsync(map.X + 0.94m * map.Width, map.Y + 0.9m * map.Height);
            await page.WaitForExpressionAsync("document.getElementById('chosen').textContent == 'Row 90'");
            await page.WaitForExpressionAsync(
                "document.getElementById('values').textContent.startsWith('alpha2gamma0.2')");
            string clicked = await page.EvaluateExpressionAsync<string>(Drawn);

            await (await page.QuerySelectorAllAsync("#sliders input"))[2].ClickAsync(
                new() { OffSet = new Offset(20, 5) });
            await page.WaitForExpressionAsync("document.getElementById('chosen').textContent == 'Row 90, moved'");
            Assert.Distinct([blank, clicked, await page.EvaluateExpressionAsync<string>(Drawn)]);
            Assert.Equal(
                "", await page.EvaluateExpressionAsync<string>("document.getElementById('problem').textContent"));
        });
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
            Assert.NotEqual(HttpStatusCode.OK, await Status("api/about", "Host", "other.example"));
            Assert.Equal(HttpStatusCode.Forbidden, await Status("api/about", "Origin", "http://other.example"));
            Assert.Equal(HttpStatusCode.Forbidden, await Status("api/about", "Sec-Fetch-Site", "cross-site"));
            Assert.Equal(HttpStatusCode.BadRequest, await Status("api/orbit?row=10"));
            Assert.Equal(HttpStatusCode.BadRequest, await Status("api/orbit?row=1&set=k%3DNaN"));
            Assert.Equal(HttpStatusCode.NotFound, await Status("sweep.toml"));
        });
    }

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
