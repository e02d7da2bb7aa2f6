namespace ParamSweep.Tests;

/// <summary>A folder of a test's own.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("paramsweep-").FullName;

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Save(string text, string name = "sweep.toml")
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }
}
