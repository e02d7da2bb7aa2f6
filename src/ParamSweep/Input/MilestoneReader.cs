using ParamSweep.Expressions;
using ParamSweep.Models;
using ParamSweep.Models.Switches;
using ParamSweep.Sweeps;

namespace ParamSweep.Input;

/// <summary>Checks the [milestones] table, and the other summaries that ask about the time.</summary>
internal static class MilestoneReader
{
    private const string Example = "Compare with <, <=, > or >=, as in recovered = \"prey >= 80\".";

    public static List<(string Name, Expr Condition)> Read(Entry table, NameResolver names)
    {
        List<(string, Expr)> milestones = [];
        foreach (Entry entry in table.Table)
        {
            NameResolver.RequireName(entry);
            if (milestones.Count == Limits.Milestones)
            {
                throw entry.Fault($"is past the {Limits.Milestones} milestones that a sweep may have", "Give fewer.");
            }

            Expr condition = entry.Value is string
                ? names.Formula(entry)
                : throw entry.Fault("must be a condition", Example);
            if (!ModeFreezer.IsPiecewiseConstant(condition))
            {
                throw entry.Fault("must be a condition that holds for a while, which == does not", Example);
            }

            milestones.Add((entry.Key, condition));
        }

        return milestones;
    }

    /// <summary>A row that ends once it has settled cannot say what the rest of its time would have shown.</summary>
    public static void RefuseEarlyEnd(
        SweepDocument document, TimeSettings time, OdeSystem system, SummarySettings summaries)
    {
        const string Remedy = "Remove it, or set time.until = \"end\".";
        if (time.Until != Until.Settled)
        {
            return;
        }

        if (document["milestones"].Table is [var milestone, ..])
        {
            throw milestone.Fault("is a milestone, which a row might reach only after it has settled", Remedy);
        }

        if (summaries.Timing)
        {
            throw document["summaries"].Fault(
                "asks for timing, but a settled row describes its attractor, which has no dates", Remedy);
        }

        foreach ((Entry entry, (_, Expr value)) in document["outputs"].Table.Zip(system.Outputs))
        {
            if ((summaries.Range || summaries.Spread) && value.Dependence.HasFlag(Dependence.Time) && !system.IsForced)
            {
                throw entry.Fault("depends on t, so it goes on changing after the states have settled", Remedy);
            }
        }
    }
}
