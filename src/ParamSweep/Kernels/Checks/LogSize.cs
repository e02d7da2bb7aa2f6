using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Kernels.Checks;

/// <summary>The logarithm of something that is too small to hold, relative to its size when it was lost.</summary>
internal sealed class LogSize
{
    /// <summary>A rise of fewer e-folds than this is within the error of the sum.</summary>
    private const double LeastRise = 0.01;

    /// <summary>A step is too long if the growth rate changes by this share, and that adds up to a rise.</summary>
    private const double MostChange = 0.1;

    private readonly Variable isLost = new(0);
    private readonly Variable value = new(0);
    private readonly Variable lowest = new(0);
    private readonly Variable timeOfLowest = new(0);
    private readonly Variable longestRally = new(0);
    private readonly Variable lastGrowth = new(0);

    public Flag IsLost => isLost.Value > 0;

    /// <summary>The e-folds that it has gained since it was lost.</summary>
    public Real Value => value;

    /// <summary>The e-folds that it has gained since it was least.</summary>
    public Real Rise => value.Value - lowest;

    /// <summary>Starts the count, unless it is running already.</summary>
    public void Lose(Flag condition, Real time)
    {
        Flag isNew = condition & !IsLost;
        foreach (Variable variable in (Variable[])[value, lowest, longestRally])
        {
            variable.Value = If(isNew, 0, variable);
        }

        timeOfLowest.Value = If(isNew, time, timeOfLowest);
        isLost.Value = If(isNew, 1, isLost);
    }

    public void Regain(Flag condition) => isLost.Value = If(condition, 0, isLost);

    /// <summary>Adds a step at a growth rate per head. Returns whether the step was too long for that rate.</summary>
    public Flag Grow(Real growth, Real length, Real end)
    {
        Real change = Abs(growth - lastGrowth);
        lastGrowth.Value = growth;
        Add(growth * length, end);
        return IsLost & (change > MostChange * Abs(growth)) & (change * length > LeastRise);
    }

    public void Add(Real gain, Real time)
    {
        value.Value += gain;
        Flag isLowest = value.Value <= lowest;
        longestRally.Value = If(isLowest, Max(longestRally, time - timeOfLowest), longestRally);
        timeOfLowest.Value = If(isLowest, time, timeOfLowest);
        lowest.Value = If(isLowest, value, lowest);
    }

    /// <summary>
    /// Whether it is on its way back. What stays lost may rally in each good season, but keeps reaching new lows.
    /// </summary>
    /// <param name="longestSeason">A rally longer than this is no season, whatever went before.</param>
    public Flag IsReturning(Real time, Real longestSeason) =>
        IsLost & (Rise > LeastRise) & (time - timeOfLowest > Min(2 * longestRally.Value, longestSeason));
}
