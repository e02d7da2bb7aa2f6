using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Devices;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep devices</c>: lists what this machine can run sweeps on.</summary>
internal static class DevicesCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("devices", "List this machine's devices, by the names that run --device takes.");
        command.SetAction(_ => Table.Write(terminal.Output,
        [
            ["Device", "Precision", "Description"],
            .. DeviceChoice.List().Select(device =>
                new[] { device.Name, device.HasDouble ? "double, single" : "single", device.Description }),
        ]));
        return command;
    }
}
