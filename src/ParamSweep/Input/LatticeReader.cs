using ParamSweep.Sweeps.Designs;

namespace ParamSweep.Input;

/// <summary>Checks the [refine] table.</summary>
internal static class LatticeReader
{
    private const int MostLevels = 20;
    private const int MostAxes = 3;

    public static Lattice Read(Entry table, IReadOnlyList<Axis> coarse)
    {
        Dictionary<string, Entry> keys = table.Keys("column", "levels");
        Entry column =
            keys.GetValueOrDefault("column") ?? throw table.Fault("has no column", "Add column = \"extinct\".");
        Entry levels = keys.GetValueOrDefault("levels") ?? throw table.Fault("has no levels", "Add levels = 5.");
        int levelCount = (int)levels.Count(MostLevels);
        if (coarse.Any(axis => axis.IsScattered))
        {
            throw table.Fault("needs a grid", "Remove it, or the design or table under [sampling].");
        }

        int ranges = coarse.Count(Lattice.IsHalved);
        if (ranges is 0 or > MostAxes)
        {
            throw table.Fault(
                $"needs one to {MostAxes} ranges to halve, and this sweep has {ranges}",
                "Write them as { from = 0, to = 1, count = 65 }, and any further axes as lists.");
        }

        return new Lattice(column.Text, levelCount, coarse, column.Place);
    }
}
