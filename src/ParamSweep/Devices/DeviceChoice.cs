using System.Globalization;
using System.Runtime.InteropServices;
using ParamSweep.Devices.Ilgpu;
using ParamSweep.Devices.Simd;
using ParamSweep.Sweeps;

namespace ParamSweep.Devices;

internal sealed record DeviceListing(string Name, string Description, bool HasDouble, bool IsGpu = false);

/// <summary>Finds devices, and opens the one that the user asked for.</summary>
internal static class DeviceChoice
{
    private static readonly string[] Families = ["cuda", "opencl", "cpu", IlgpuDevice.Fallback];

    /// <summary>Every usable device, in the order that <c>auto</c> tries them.</summary>
    public static IReadOnlyList<DeviceListing> List() => [.. Families.SelectMany(family => Find(family, _ => { }))];

    public static Device Open(string name, Precision precision, Action<string> note) =>
        Open(name, precision, note, family => Find(family, note, gpusOnly: name == "auto"), Open);

    /// <summary>Chooses among the devices that <paramref name="find"/> gives for each family.</summary>
    public static Device Open(
        string name, Precision precision, Action<string> note, Func<string, IReadOnlyList<DeviceListing>> find,
        Func<string, Device> open)
    {
        if (name != "auto")
        {
            DeviceListing listing = Named(name, find);
            return listing.HasDouble || precision == Precision.Single
                ? open(listing.Name)
                : throw new InputException(
                    $"Device {listing.Name} ({listing.Description}) has no double precision.",
                    "Use --set solver.precision=single, or --device cpu.");
        }

        foreach (DeviceListing listing in Families.SelectMany(find).Where(l => l.IsGpu || Families.Contains(l.Name)))
        {
            try
            {
                return Open(listing.Name, precision, note, _ => [listing], open);
            }
            catch (Exception fault) when (fault is DeviceException or InputException)
            {
                note($"Passing over {listing.Name}: {fault.Message}");
            }
        }

        throw new InputException(
            "No device could be opened.", "Run `paramsweep devices` to see what this machine has.");
    }

    /// <summary>Refuses what could name no device on any machine. A login node lacks the GPUs of its cluster.</summary>
    /// <param name="names">A device, or several with commas between.</param>
    public static void CheckNames(string names)
    {
        string[] each = names.Split(',', StringSplitOptions.TrimEntries);
        if (each.Length > 1 && (each.Contains("auto") || each.Distinct().Count() < each.Length))
        {
            throw new InputException($"'{names}' is not a list of devices.", "Name each device once, without auto.");
        }

        foreach (string name in each.Except(["auto", .. Families]))
        {
            if (name.Split(':') is not ["cuda" or "opencl", [_, ..] number] || !number.All(char.IsAsciiDigit))
            {
                throw NotADevice(name);
            }
        }
    }

    private static InputException NotADevice(string name) =>
        new($"'{name}' is not a device.", "Give one of auto, cuda[:N], opencl[:N], cpu and ilgpu-cpu.");

    private static DeviceListing Named(string name, Func<string, IReadOnlyList<DeviceListing>> find)
    {
        string family = name.Split(':')[0];
        return !Families.Contains(family)
            ? throw NotADevice(name)
            : find(family).FirstOrDefault(listing => name == family || name == listing.Name)
                ?? throw new InputException(
                    $"This machine has no device {name}, or its driver is missing.",
                    "Run `paramsweep devices` to see what it has, or use --device auto.");
    }

    private static Device Open(string name)
    {
        string[] parts = name.Split(':');
        try
        {
            return name == "cpu"
                ? new SimdDevice(SimdDevice.WidestBits)
                : IlgpuDevice.Open(
                    name, parts[0], parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0);
        }
        catch (Exception fault)
        {
            throw new DeviceException(
                $"Device {name} could not be opened: {Faults.Reason(fault)} Try --device cpu.", fault);
        }
    }

    private static IReadOnlyList<DeviceListing> Find(string family, Action<string> note, bool gpusOnly = false)
    {
        try
        {
            return family switch
            {
                "cpu" when SimdDevice.WidestBits == 0 => [],
                "cpu" => [new DeviceListing(
                    family, new SimdDevice(SimdDevice.WidestBits).Description, HasDouble: true)],

                // Looking for the driver first spares a machine without one the loading of ILGPU.
                "cuda" when Library("libcuda.so.1", "libcuda.so", "nvcuda.dll") == 0 => [],
                "opencl" when Library("libOpenCL.so.1", "libOpenCL.so", "OpenCL.dll") is var loader
                    && (loader == 0 || (gpusOnly && !OpenClProbe.FindsGpu(loader))) => [],
                _ => IlgpuDevice.List(family),
            };
        }
        catch (Exception fault)
        {
            note($"The {family} driver is not working: {Faults.Reason(fault)}");
            return [];
        }
    }

    private static nint Library(params string[] names) =>
        names.Select(name => NativeLibrary.TryLoad(name, out nint handle) ? handle : 0).FirstOrDefault(h => h != 0);
}
