using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ParamSweep.Devices.Drivers;

namespace ParamSweep.Tests.Devices.CudaStandIn;

/// <summary>
/// Builds the stand-in for NVIDIA's driver and loads it under the real one's name. While an instance lives, this
/// process has two cards, and afterwards none. So tests that use one must not run beside any others.
/// </summary>
internal sealed class StandInDriver : IDisposable
{
    private static readonly Lazy<nint> Library = new(() => DriverLibrary.Cuda == 0 ? Build() : 0);

    private static readonly string[] Variables =
    [
        "card_count", "start_error", "context_error", "rejects_kernels", "refuses_page_locks", "largest_buffer",
        "failing_launch", "contexts_made", "contexts_open", "launches_on_second_card",
    ];

    private readonly nint library;

    public StandInDriver()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "The stand-in for NVIDIA's driver is written for Linux.");
        library = Library.Value;
        Skip.If(library == 0, "The stand-in for NVIDIA's driver needs gcc, and a machine without the real driver.");
        this["card_count"] = 2;
        this["driver_version"] = 12080;
    }

    /// <summary>One of the variables at the top of driver.c.</summary>
    public int this[string variable]
    {
        get => Marshal.ReadInt32(NativeLibrary.GetExport(library, variable));
        set => Marshal.WriteInt32(NativeLibrary.GetExport(library, variable), value);
    }

    public void Dispose() => Array.ForEach(Variables, variable => this[variable] = 0);

    /// <returns>0 if there is no gcc.</returns>
    private static nint Build([CallerFilePath] string source = "")
    {
        string output = Path.Combine(AppContext.BaseDirectory, "cuda-stand-in.so");
        string[] options = ["-O2", "-fwrapv", "-shared", "-fPIC", "-Wl,-soname,libcuda.so.1"];
        string[] arguments = [.. options, "driver.c", "ptx.c", "-lm", "-o", output];
        var command = new ProcessStartInfo("gcc", arguments)
        {
            WorkingDirectory = Path.GetDirectoryName(source),
            RedirectStandardError = true,
        };
        try
        {
            using Process gcc = Process.Start(command)!;
            string messages = gcc.StandardError.ReadToEnd();
            gcc.WaitForExit();
            Assert.True(gcc.ExitCode == 0, messages);
            return NativeLibrary.Load(output);
        }
        catch (Win32Exception)
        {
            return 0;
        }
    }
}
