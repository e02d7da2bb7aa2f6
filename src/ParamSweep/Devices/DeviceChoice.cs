using System.Globalization;
using ParamSweep.Devices.Drivers;
using ParamSweep.Devices.Ilgpu;
using ParamSweep.Devices.Simd;
using ParamSweep.Sweeps;

namespace ParamSweep.Devices;

/// <summary>Finds devices, and opens one by its name.</summary>
internal static class DeviceChoice
{
    public const string Auto = "auto";

    private static readonly string[] Families = ["cuda", "opencl", "cpu", IlgpuDevice.CpuName];

    /// <summary>The device that needs no driver: SIMD lanes, unless the processor has none.</summary>
    public static string Processor => SimdDevice.WidestBits > 0 ? "cpu" : IlgpuDevice.CpuName;

    public static IReadOnlyList<DeviceListing> List() => Survey().Devices;

    public static DeviceSurvey Survey() => DeviceSurvey.Join([.. Families.Select(Survey)]);

    public static DeviceSurvey Survey(string family)
    {
        try
        {
            return family switch
            {
                "cuda" => CudaDriver.Survey(),
                "opencl" => OpenClDriver.Survey(),
                "cpu" when SimdDevice.WidestBits == 0 => DeviceSurvey.Empty,
                "cpu" => OnlyDevice(family, new SimdDevice(SimdDevice.WidestBits).Description),
                IlgpuDevice.CpuName => OnlyDevice(family, IlgpuDevice.CpuDescription),
                _ => throw NotADevice(family),
            };
        }
        catch (Exception fault) when (fault is not InputException)
        {
            return DeviceSurvey.OfProblem($"The {family} driver is not working: {Faults.Reason(fault)}");
        }
    }

    /// <param name="name">One device, or a family for the first of it.</param>
    public static Device Open(string name, Precision precision)
    {
        string family = name.Split(':')[0];
        DeviceSurvey survey = Survey(family);
        DeviceListing listing = survey.Devices.FirstOrDefault(device => name == family || name == device.Name)
            ?? throw Missing(name, survey);
        return Open(listing, precision);
    }

    public static Device Open(DeviceListing listing, Precision precision)
    {
        string name = listing.Name;
        if (precision == Precision.Double && !listing.HasDouble)
        {
            throw new InputException(
                $"Device {name} ({listing.Description}) has no double precision.",
                "Use --set solver.precision=single, or --device cpu.");
        }

        try
        {
            return name.Split(':') switch
            {
                ["cuda", var index] => CudaDriver.Open(name, int.Parse(index, CultureInfo.InvariantCulture)),
                ["opencl", var index] => OpenClDriver.Open(name, int.Parse(index, CultureInfo.InvariantCulture)),
                ["cpu"] => new SimdDevice(SimdDevice.WidestBits),
                _ => IlgpuDevice.OpenCpu(),
            };
        }
        catch (Exception fault)
        {
            throw new DeviceException(
                $"Device {name} could not be opened: {Faults.Reason(fault).TrimEnd('.')}. Try --device cpu.", fault);
        }
    }

    /// <summary>Refuses what could name no device on any machine. A login node lacks the GPUs of its cluster.</summary>
    /// <param name="names">A device, or several with commas between.</param>
    public static void CheckNames(string names)
    {
        string[] each = names.Split(',', StringSplitOptions.TrimEntries);
        if (each.Length > 1 && (each.Contains(Auto) || each.Distinct().Count() < each.Length))
        {
            throw new InputException($"'{names}' is not a list of devices.", "Name each device once, without auto.");
        }

        foreach (string name in each.Except([Auto, .. Families]))
        {
            if (name.Split(':') is not ["cuda" or "opencl", [_, ..] number] || !number.All(char.IsAsciiDigit))
            {
                throw NotADevice(name);
            }
        }
    }

    private static DeviceSurvey OnlyDevice(string name, string description) =>
        new([new DeviceListing(name, description, HasDouble: true)], []);

    private static InputException NotADevice(string name) =>
        new($"'{name}' is not a device.", "Give one of auto, cuda[:N], opencl[:N], cpu and ilgpu-cpu.");

    private static InputException Missing(string name, DeviceSurvey survey)
    {
        string cause = survey.Problems.Count == 0
            ? $"This machine has no device {name}, or its driver is missing."
            : $"This machine has no usable device {name}. {string.Join(' ', survey.Problems)}";
        return new InputException(cause, "Run `paramsweep devices` to see what it has, or use --device auto.");
    }
}
