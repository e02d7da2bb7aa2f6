using System.CommandLine;
using System.Runtime.InteropServices;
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
            DeviceSurvey survey = DeviceChoice.Survey();
            List(survey, terminal.Output);
            return parsed.GetValue(check) && !Check(survey, terminal, cancellation) ? CommandLine.RunTimeFault : 0;
        });
        return command;
    }

    private static Precision[] PrecisionsOf(DeviceListing device) =>
        device.HasDouble ? [Precision.Double, Precision.Single] : [Precision.Single];

    private static void List(DeviceSurvey survey, TextWriter output)
    {
        IEnumerable<string[]> rows = survey.Devices.Select(device =>
            new[] { device.Name, device.HasDouble ? "double, single" : "single", device.Description });
        Table.Write(output, [["Device", "Precision", "Description"], .. rows]);
        if (survey.Problems.Count > 0)
        {
            output.WriteLine();
            survey.Problems.ToList().ForEach(output.WriteLine);
        }
    }

    private static bool Check(DeviceSurvey survey, Terminal terminal, CancellationToken cancellation)
    {
        List<Outcome> outcomes = [];
        foreach (DeviceListing device in survey.Devices)
        {
            outcomes.AddRange(PrecisionsOf(device).Select(precision => CheckOne(device, precision, cancellation)));
        }

        terminal.Output.WriteLine();
        Report(survey, outcomes, terminal.Output);
        return outcomes.TrueForAll(outcome => outcome.Passed);
    }

    private static Outcome CheckOne(DeviceListing listing, Precision precision, CancellationToken cancellation)
    {
        try
        {
            using Device device = DeviceChoice.Open(listing, precision);
            return new Outcome(listing.Name, precision, DeviceCheck.Run(device, precision, cancellation), null);
        }
        catch (DeviceException fault)
        {
            return new Outcome(listing.Name, precision, null, fault.Message);
        }
    }

    /// <summary>What the maintainers need to know of a card. It does not name the user or the machine.</summary>
    private static void Report(DeviceSurvey survey, List<Outcome> outcomes, TextWriter output)
    {
        if (survey.Devices.Any(device => device.IsGpu) || survey.Problems.Count > 0)
        {
            output.WriteLine("If you have a GPU, please send the rest of this report to ParamSweep's maintainers.");
        }

        output.WriteLine($"ParamSweep {typeof(Device).Assembly.GetName().Version!.ToString(3)} on "
            + $"{RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}, "
            + $"{Environment.ProcessorCount} cores");
        IEnumerable<string> hardware = survey.Devices.Where(device => device.Details != "")
            .Select(device => $"{device.Name}: {device.Description}, {device.Details}");
        IEnumerable<string> faults = outcomes.Select(outcome => outcome.Fault).OfType<string>().Distinct();
        foreach (string line in hardware.Concat(survey.Problems).Concat(faults))
        {
            output.WriteLine(line);
        }

        string[] headings = ["Device", "Precision", "Check", "Largest error", "Million RK4 steps/s, one worker"];
        Table.Write(output, [headings, .. outcomes.Select(outcome => outcome.Cells)]);
    }

    /// <param name="Result">Null if the device broke down, as <paramref name="Fault"/> then says.</param>
    private sealed record Outcome(string Device, Precision Precision, DeviceCheck? Result, string? Fault)
    {
        public bool Passed => Result is { Passed: true };

        public string[] Cells =>
        [
            Device, Labels.Of(Precision), Passed ? "passed" : "FAILED",
            $"{Result?.Error:0.0e0}", $"{Result?.StepsPerSecond / 1e6:N0}",
        ];
    }
}
