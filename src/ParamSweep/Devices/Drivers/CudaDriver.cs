using System.Runtime.InteropServices;
using ILGPU.Runtime.Cuda;
using ParamSweep.Devices.Ilgpu;

namespace ParamSweep.Devices.Drivers;

/// <summary>Finds NVIDIA's cards. The driver is asked directly first, since ILGPU hides why it finds none.</summary>
internal static unsafe class CudaDriver
{
    private const int NoDevice = 100;
    private const int SingleToDoubleRatioAttribute = 87;

    /// <summary>Starts the driver, without loading ILGPU or opening a card.</summary>
    /// <param name="problem">Why a driver that is installed will not start. Having no card is no such problem.</param>
    public static bool HasCard(out string? problem)
    {
        problem = null;
        if (DriverLibrary.Cuda == 0)
        {
            return false;
        }

        int error = ((delegate* unmanaged<uint, int>)Export("cuInit"))(0);
        if (error is not (0 or NoDevice))
        {
            problem = $"The CUDA driver will not start (error {error}): {Explain(error)}.";
        }

        return error == 0;
    }

    public static DeviceSurvey Survey()
    {
        if (DriverLibrary.Cuda == 0)
        {
            return DeviceSurvey.Empty;
        }

        return HasCard(out string? problem)
            ? SurveyCards()
            : DeviceSurvey.OfProblem(problem ?? "The CUDA driver sees no card. Is CUDA_VISIBLE_DEVICES hiding it?");
    }

    public static Device Open(string name, int index) => new IlgpuDevice(name, Cards()[index]);

    private static List<CudaDevice> Cards() => [.. CudaDevice.GetDevices(_ => true).Cast<CudaDevice>()];

    private static DeviceSurvey SurveyCards()
    {
        List<DeviceListing> devices = [];
        List<string> problems = [];
        foreach ((int index, CudaDevice card) in Cards().Index())
        {
            if (card.InstructionSet is null)
            {
                problems.Add($"The CUDA driver ({card.DriverVersion}) is too old for {card.Name}. Update it.");
                continue;
            }

            devices.Add(new DeviceListing($"cuda:{index}", card.Name, HasDouble: true, IsGpu: true)
            {
                Details = $"{card.Architecture}, {card.NumMultiprocessors} multiprocessors, "
                    + $"{card.MemorySize >> 20:N0} MiB, CUDA {card.DriverVersion}",
                SingleToDoubleRatio = Attribute(card.DeviceId, SingleToDoubleRatioAttribute),
            });
        }

        return devices.Count + problems.Count > 0
            ? new DeviceSurvey(devices, problems)
            : DeviceSurvey.OfProblem("The CUDA driver starts, but has no card of compute capability 3.0 or above.");
    }

    private static int? Attribute(int card, int attribute)
    {
        int value = 0;
        int error = ((delegate* unmanaged<int*, int, int, int>)Export("cuDeviceGetAttribute"))(&value, attribute, card);
        return error == 0 && value > 0 ? value : null;
    }

    private static string Explain(int error) => error switch
    {
        34 => "the library is the CUDA toolkit's stub. Take its stubs folder off LD_LIBRARY_PATH",
        803 or 804 => "its library does not match the kernel's module. After an update, restart the machine",
        _ => DriversOwnWords(error),
    };

    private static string DriversOwnWords(int error)
    {
        nint text = 0;
        _ = ((delegate* unmanaged<int, nint*, int>)Export("cuGetErrorString"))(error, &text);
        return Marshal.PtrToStringUTF8(text) ?? "it gives no reason";
    }

    private static nint Export(string function) => NativeLibrary.GetExport(DriverLibrary.Cuda, function);
}
