using ParamSweep.Devices;
using ParamSweep.Devices.Simd;
using ParamSweep.Sweeps;

namespace ParamSweep.Tests.Devices;

public sealed class DeviceChoiceTests
{
    private readonly List<string> notes = [];

    [Fact]
    public void Auto_passes_over_a_broken_driver_and_a_device_without_doubles()
    {
        using Device device = Open("auto");
        Assert.Equal("cpu", device.Name);
        Assert.Collection(notes, note => Assert.Contains("cuda:0", note), note => Assert.Contains("opencl:0", note));
    }

    [Fact]
    public void A_named_device_never_falls_back()
    {
        Assert.Throws<DeviceException>(() => Open("cuda"));
        Assert.Contains("cuda:3", Assert.Throws<InputException>(() => Open("cuda:3")).Message);
        Assert.Matches("(?s)Small GPU.*precision=single", Assert.Throws<InputException>(() => Open("opencl")).Message);
    }

    private Device Open(string name) => DeviceChoice.Open(
        name,
        Precision.Double,
        notes.Add,
        family => family switch
        {
            "cuda" => [new DeviceListing("cuda:0", "Broken GPU", HasDouble: true, IsGpu: true)],
            "opencl" => [new DeviceListing("opencl:0", "Small GPU", HasDouble: false, IsGpu: true)],
            _ => [new DeviceListing(family, family, HasDouble: true)],
        },
        chosen => chosen == "cpu"
            ? new SimdDevice(128)
            : throw new DeviceException("No driver.", new DllNotFoundException()));
}
