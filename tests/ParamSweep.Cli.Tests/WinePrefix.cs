using System.Diagnostics;
using ParamSweep.Tests;

namespace ParamSweep.Cli.Tests;

/// <summary>A Windows installation of the tests' own. Making it takes seconds, so it is made once, if used.</summary>
public sealed class WinePrefix : Scratch, IDisposable
{
    private bool isRunning;

    private string[] Settings => ["env", "-u", "DISPLAY", $"WINEPREFIX={Folder}", "WINEDEBUG=-all"];

    /// <summary>The words that start a Windows program.</summary>
    public string[] Command(string executable)
    {
        if (!isRunning)
        {
            // Wine's services are started first, or they would inherit a test's pipes and hold them open. The overrides
            // keep Wine from looking for its own .NET and browser.
            Shell("wineserver -p120 && WINEDLLOVERRIDES=mscoree,mshtml= wine wineboot --init");
            isRunning = true;
        }

        return [.. Settings, "wine", executable];
    }

    void IDisposable.Dispose()
    {
        if (isRunning)
        {
            Shell("wineserver --kill; wineserver --wait");
        }

        Dispose();
    }

    private void Shell(string script)
    {
        using var shell = Process.Start(Settings[0], [.. Settings[1..], "sh", "-c", $"({script}) >/dev/null 2>&1"]);
        shell.WaitForExit();
        Assert.True(shell.ExitCode == 0, $"`{script}` failed.");
    }
}
