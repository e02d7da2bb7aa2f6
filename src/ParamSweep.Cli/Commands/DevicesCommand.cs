using System.CommandLine;
using ParamSweep.Cli.Display;
using ParamSweep.Devices;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary><c>paramsweep devices</c>: lists or checks what this machine can run sweeps on.</summary>
internal static class DevicesCommand
{
    public static Command Create(Terminal terminal, CancellationToken cancellation)
    {
        var check = new Option<bool>("--check") { Description = "Run a short check of accuracy and speed on each." };
        var command = new Command("devices", "List this machine's devices, by the names that run --device takes.")
        {
            check,
        };
        command.SetAction(parsed =>
        {
            IReadOnlyList<DeviceListing> devices = DeviceChoice.List();
            Table.Write(terminal.Output,
            [
                ["Device", "Precision", "Description"],
                .. devices.Select(device =>
                    new[] { device.Name, device.HasDouble ? "double, single" : "single", device.Description }),
            ]);
            return parsed.GetValue(check) && !Check(devices, terminal, cancellation) ? CommandLine.RunTimeFault : 0;
        });
        return command;
    }

    private static bool Check(IReadOnlyList<DeviceListing> devices, Terminal terminal, CancellationToken cancellation)
    {
        List<string[]> rows = [];
        foreach (DeviceListing listing in devices)
        {
            foreach (Precision precision in Enum.GetValues<Precision>().Skip(listing.HasDouble ? 0 : 1))
            {
                try
                {
                    using Device device = DeviceChoice.Open(listing.Name, precision, _ => { });
                    DeviceCheck check = DeviceCheck.Run(device, precision, cancellation);
                    rows.Add([listing.Name, Labels.Of(precision), check.Passed ? "passed" : "FAILED",
                        $"{check.Error:0.0e0}", $"{check.StepsPerSecond / 1e6:N0}"]);
                }
                catch (DeviceException fault)
                {
                    terminal.Error.WriteLine($"error: {fault.Message}");
                    rows.Add([listing.Name, Labels.Of(precision), "FAILED", "", ""]);
                }
            }
        }

        terminal.Output.WriteLine();
        Table.Write(terminal.Output,
            [["Device", "Precision", "Check", "Largest error", "Million RK4 steps/s, one worker"], .. rows]);
        return rows.TrueForAll(row => row[2] == "passed");
    }
}
