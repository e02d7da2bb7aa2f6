namespace ParamSweep.Input.Tables;

/// <summary>The moment in a timed table that is 0 on the sweep's clock.</summary>
/// <param name="Time">As the table counts time.</param>
/// <param name="Date">The date from which that count runs in days; null if the table gives times as numbers.</param>
internal sealed record TableOrigin(double Time, DateTime? Date);
