using ParamSweep.Compiler;
using ParamSweep.Sweeps;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>
/// Where a thread keeps each slot. Those that the step loop reads most are in registers during a launch, and the rest
/// stay in device memory. Memory is in tiles of a warp's rows, slot by slot, so that neighbouring threads read
/// neighbouring words, and each slot is at a constant distance from the row's first.
/// </summary>
internal sealed class SlotPlacement
{
    public const int TileRows = 32;

    /// <summary>
    /// The 32-bit registers that may hold slots from step to step. The step's own arithmetic needs as many again, and
    /// the fewer a thread has, the more threads a card can run at once.
    /// </summary>
    private const int RegisterBudget = 76;

    /// <summary>A guess at how often a branch is taken. A slot that is read less often stays in memory.</summary>
    private const double BranchChance = 1.0 / 8;

    private readonly Dictionary<Slot, double> readsPerStep = [];
    private readonly HashSet<Slot> assignedAtEachStep = [];

    /// <summary>Slots that every step assigns before it reads them, such as a method's stages.</summary>
    private readonly HashSet<Slot> temporaries = [];

    public SlotPlacement(KernelProgram program)
    {
        IEnumerable<Use> step = UsesIn(program.Attempt, 1).Concat(UsesIn(program.Review, 1));
        foreach (Use use in step)
        {
            Count(use);
        }

        Block[] betweenSteps = [.. program.Deferred, program.Locate, program.Finish];
        temporaries.ExceptWith(betweenSteps.SelectMany(block => UsesIn(block, 1)).Select(use => use.Slot));
        temporaries.ExceptWith(program.Slots.Take(program.InputCount + program.OutputCount));

        // What every step assigns gets a register even beyond the budget, and the driver spills what it must.
        Slot[] assigned = [.. assignedAtEachStep.Except(temporaries)];
        int room = RegisterBudget / (program.Precision == Precision.Single ? 1 : 2) - assigned.Length;
        IEnumerable<Slot> mostRead = readsPerStep.Keys.Except(assignedAtEachStep)
            .Where(slot => readsPerStep[slot] >= BranchChance)
            .OrderByDescending(slot => readsPerStep[slot])
            .Take(room);
        SavedAtPauses = [.. assigned, .. mostRead];
        InRegisters = [.. SavedAtPauses, .. temporaries];
    }

    public IReadOnlyList<Slot> InRegisters { get; }

    /// <summary>The slots in registers whose values last from one step to the next.</summary>
    public IReadOnlyList<Slot> SavedAtPauses { get; }

    /// <summary>How many numbers lie between a row's first slot and this one.</summary>
    public static int OffsetOf(Slot slot) => slot.Index * TileRows;

    /// <summary>How many numbers so many rows take, in whole tiles.</summary>
    public static long MemoryLength(KernelProgram program, int rows) =>
        (rows + TileRows - 1L) / TileRows * TileRows * program.Slots.Count;

    /// <summary>Every read and assignment in a block, in the order in which they run.</summary>
    private static IEnumerable<Use> UsesIn(Block block, double chance)
    {
        foreach (Node node in block.Nodes)
        {
            foreach (Node operand in node.Operands.Where(operand => operand.IsReadInPlace))
            {
                yield return new Use(operand.Slot!, chance, IsAssignment: false);
            }

            if (node.Primitive is Primitive.Load or Primitive.Store)
            {
                yield return new Use(node.Slot!, chance, IsAssignment: node.Primitive == Primitive.Store);
            }

            if (node.Body is not null)
            {
                double bodyChance = node.Primitive == Primitive.When ? chance * BranchChance : chance;
                foreach (Use use in UsesIn(node.Body, bodyChance))
                {
                    yield return use;
                }
            }
        }
    }

    private void Count(Use use)
    {
        if (!use.IsAssignment)
        {
            readsPerStep[use.Slot] = readsPerStep.GetValueOrDefault(use.Slot) + use.Chance;
        }
        else if (use.Chance == 1)
        {
            assignedAtEachStep.Add(use.Slot);
            if (!readsPerStep.ContainsKey(use.Slot))
            {
                temporaries.Add(use.Slot);
            }
        }
    }

    /// <param name="Chance">The guessed share of steps that reach it.</param>
    private readonly record struct Use(Slot Slot, double Chance, bool IsAssignment);
}
