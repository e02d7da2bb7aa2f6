using PuppeteerSharp;

namespace ParamSweep.Cli.Tests;

/// <summary>The explorer in a browser, as a user handles it. Places are shares of an element's size.</summary>
internal sealed class ExplorerPage(IPage tab)
{
    private const string MapIsDrawn = "document.getElementById('map').ariaLabel";

    public IPage Tab => tab;

    public async Task Open(string address)
    {
        await tab.GoToAsync(address);
        await WaitFor(MapIsDrawn);
    }

    public async Task Reload()
    {
        await tab.ReloadAsync();
        await WaitFor(MapIsDrawn);
    }

    public Task WaitFor(string condition) => tab.WaitForExpressionAsync(condition);

    public Task WaitForText(string id, string text) =>
        WaitFor($"document.getElementById('{id}').textContent == '{text}'");

    public Task<string> Text(string id) =>
        tab.EvaluateExpressionAsync<string>($"document.getElementById('{id}').textContent");

    public async Task<OrderedDictionary<string, string>> Table()
    {
        string[] cells = await tab.EvaluateExpressionAsync<string[]>(
            "[...document.querySelectorAll('#values td')].map(cell => cell.textContent)");
        return new(cells.Chunk(2).Select(line => KeyValuePair.Create(line[0], line[1])));
    }

    public async Task<double> Number(string column) => double.Parse((await Table())[column]);

    /// <summary>The orbit's pictures, the commands, the table, and what the controls hold.</summary>
    public Task<string[]> Everything() => tab.EvaluateExpressionAsync<string[]>("""
        [
          ...[...document.querySelectorAll('#orbit canvas')].map(canvas => canvas.toDataURL()),
          ...[...document.querySelectorAll('code, table')].map(text => text.textContent),
          ...[...document.querySelectorAll('input, #sweep select')].map(control => control.value + control.checked),
        ]
        """);

    public async Task Click(string selector, decimal across, decimal down)
    {
        (decimal x, decimal y) = await Place(selector, across, down);
        await tab.Mouse.ClickAsync(x, y);
    }

    /// <summary>Drags along the diagonal.</summary>
    public async Task Drag(string selector, decimal from, decimal to)
    {
        (decimal fromX, decimal fromY) = await Place(selector, from, from);
        (decimal toX, decimal toY) = await Place(selector, to, to);
        await tab.Mouse.MoveAsync(fromX, fromY);
        await tab.Mouse.DownAsync();
        await tab.Mouse.MoveAsync(toX, toY);
        await tab.Mouse.UpAsync();
    }

    /// <summary>Types over what a box holds.</summary>
    public async Task Type(string selector, string text)
    {
        await tab.EvaluateFunctionAsync("selector => document.querySelector(selector).select()", selector);
        await tab.TypeAsync(selector, text);
        await tab.Keyboard.PressAsync("Enter");
    }

    private async Task<(decimal X, decimal Y)> Place(string selector, decimal across, decimal down)
    {
        BoundingBox box = await (await tab.QuerySelectorAsync(selector)).BoundingBoxAsync();
        return (box.X + across * box.Width, box.Y + down * box.Height);
    }
}
