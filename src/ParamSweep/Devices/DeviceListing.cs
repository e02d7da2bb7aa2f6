namespace ParamSweep.Devices;

/// <summary>A device that has been found, and not yet opened.</summary>
/// <param name="Name">What <c>--device</c> takes.</param>
internal sealed record DeviceListing(string Name, string Description, bool HasDouble, bool IsGpu = false)
{
    /// <summary>What a report of a fault or a speed should say of the hardware and its driver.</summary>
    public string Details { get; init; } = "";

    /// <summary>How many times as fast its arithmetic is in single precision, if its driver says.</summary>
    public int? SingleToDoubleRatio { get; init; }
}

/// <summary>What a search for devices found.</summary>
/// <param name="Problems">A sentence for each driver or device that is present but cannot be used.</param>
internal sealed record DeviceSurvey(IReadOnlyList<DeviceListing> Devices, IReadOnlyList<string> Problems)
{
    public static DeviceSurvey Empty { get; } = new([], []);

    public static DeviceSurvey OfProblem(string problem) => new([], [problem]);

    public static DeviceSurvey Join(params DeviceSurvey[] surveys) => new(
        [.. surveys.SelectMany(survey => survey.Devices)], [.. surveys.SelectMany(survey => survey.Problems)]);
}
