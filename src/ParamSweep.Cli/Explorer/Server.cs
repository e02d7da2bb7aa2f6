using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace ParamSweep.Cli.Explorer;

/// <summary>Serves the page and its questions on the loopback address, to that page alone.</summary>
internal sealed class Server : IDisposable
{
    /// <summary>Requests that are worked on at once. The rest wait their turn.</summary>
    private const int Workers = 3;

    private static readonly TimeSpan LongestWork = TimeSpan.FromSeconds(30);

    private static readonly Dictionary<string, string> Types =
        new() { [".html"] = "text/html", [".css"] = "text/css", [".js"] = "text/javascript" };

    private readonly HttpListener listener = new();
    private readonly Answers answers;
    private readonly string host;

    public Server(Answers answers, int? port)
    {
        this.answers = answers;
        host = $"127.0.0.1:{port ?? FreePort()}";
        listener.Prefixes.Add(Address);
        try
        {
            listener.Start();
        }
        catch (HttpListenerException fault)
        {
            throw new InputException($"Cannot serve on {host}: {fault.Message}", "Give another --port, or none.");
        }
    }

    /// <summary>How answers are written. JSON has no NaN, so it goes as text.</summary>
    public static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public string Address => $"http://{host}/";

    /// <summary>Answers until it is cancelled, which is its ordinary end.</summary>
    public void Run(CancellationToken token) =>
        Task.WaitAll(Enumerable.Range(0, Workers).Select(_ => Serve(token)), CancellationToken.None);

    public void Dispose() => listener.Close();

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    private static (int Status, string Type, byte[] Body) Reply(int status, object value) =>
        (status, "application/json", JsonSerializer.SerializeToUtf8Bytes(value, Json));

    private async Task Serve(CancellationToken token)
    {
        try
        {
            while (true)
            {
                Respond(await listener.GetContextAsync().WaitAsync(token), token);
            }
        }
        catch (OperationCanceledException)
        {
            // The user has stopped the server.
        }
    }

    private void Respond(HttpListenerContext context, CancellationToken token)
    {
        (int status, string type, byte[] body) = Answer(context.Request, token);
        try
        {
            HttpListenerResponse response = context.Response;
            response.StatusCode = status;
            response.ContentType = $"{type}; charset=utf-8";
            response.Headers["Content-Security-Policy"] = "default-src 'self'; img-src data:; frame-ancestors 'none'";
            response.Headers["X-Content-Type-Options"] = "nosniff";
            response.Headers["Cache-Control"] = "no-store";
            response.Close(body, willBlock: false);
        }
        catch (Exception fault) when (fault is HttpListenerException or IOException or ObjectDisposedException)
        {
            // The browser no longer wants the answer.
        }
    }

    private (int Status, string Type, byte[] Body) Answer(HttpListenerRequest request, CancellationToken token)
    {
        // Another site's page may point a name at this address, or send requests to it. A link may still lead here.
        string path = request.Url?.AbsolutePath ?? "";
        if (request.Headers["Host"] != host || (request.Headers["Origin"] ?? $"http://{host}") != $"http://{host}"
            || (path != "/" && request.Headers["Sec-Fetch-Site"] is "cross-site" or "same-site"))
        {
            return Reply(403, new { error = $"This server answers only its own page, {Address}." });
        }

        using var patience = CancellationTokenSource.CreateLinkedTokenSource(token);
        patience.CancelAfter(LongestWork);
        try
        {
            return (request.HttpMethod, path) switch
            {
                (not "GET", _) => Reply(405, new { error = "Only GET is answered." }),
                (_, "/api/about") => Reply(200, answers.About()),
                (_, "/api/map") => Reply(200, answers.Maps.Map(request.QueryString, patience.Token)),
                (_, "/api/curve") => Reply(200, answers.Maps.Curves(request.QueryString, patience.Token)),
                (_, "/api/cell") => Reply(200, answers.Maps.Cell(request.QueryString, patience.Token)),
                (_, "/api/row") => Reply(200, answers.Row(request.QueryString)),
                (_, "/api/orbit") => Reply(200, answers.Orbits.Orbit(request.QueryString, patience.Token)),
                (_, "/api/csv") => Reply(200, answers.Orbits.Csv(request.QueryString, patience.Token)),
                _ => Asset(path == "/" ? "index.html" : path.TrimStart('/')),
            };
        }
        catch (OperationCanceledException)
        {
            string error = $"That takes over {LongestWork.TotalSeconds} s, this page's limit. Use plot or simulate.";
            return Reply(503, new { error });
        }
        catch (Exception fault)
        {
            return fault is InputException
                ? Reply(400, new { error = fault.Message })
                : Reply(500, new { error = Faults.Reason(fault) });
        }
    }

    private static (int Status, string Type, byte[] Body) Asset(string name)
    {
        using Stream? asset = name.Length > 0 ? typeof(Server).Assembly.GetManifestResourceStream(name) : null;
        using var bytes = new MemoryStream();
        asset?.CopyTo(bytes);
        return asset is not null && Types.TryGetValue(Path.GetExtension(name), out string? type)
            ? (200, type, bytes.ToArray())
            : Reply(404, new { error = "There is no such page." });
    }
}
