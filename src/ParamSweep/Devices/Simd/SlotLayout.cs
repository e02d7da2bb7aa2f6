using ParamSweep.Compiler;

namespace ParamSweep.Devices.Simd;

/// <summary>
/// Where a group of lanes keeps each slot. A load waits for any pending store at the same place in another page, so the
/// inner loop's slots stand together, and those of neighbouring groups in different parts of a page.
/// </summary>
internal sealed class SlotLayout
{
    private const int Page = 4096;
    private const int CacheLine = 64;

    /// <summary>Each group begins this much further into a page than the last: a third of one.</summary>
    private const int Stagger = Page / 3 / CacheLine * CacheLine;

    private readonly int[] offsets;

    public SlotLayout(KernelProgram program, int vectorBytes)
    {
        IEnumerable<Slot> hot = program.Attempt.Nodes.Concat(program.Review.Nodes).SelectMany(SlotsTouchedBy);
        offsets = new int[program.Slots.Count];
        foreach ((int place, Slot slot) in hot.Union(program.Slots).Index())
        {
            offsets[slot.Index] = place * vectorBytes;
        }

        UsedBytes = offsets.Length * vectorBytes;
        int wholePages = (UsedBytes - Stagger + Page - 1) / Page;
        GroupBytes = wholePages * Page + Stagger;
    }

    public int UsedBytes { get; }

    /// <summary>The distance from one group to the next.</summary>
    public int GroupBytes { get; }

    /// <summary>The offset in bytes of the slot with this index.</summary>
    public int this[int index] => offsets[index];

    private static IEnumerable<Slot> SlotsTouchedBy(Node node) => node.Operands
        .Where(operand => operand.IsReadInPlace)
        .Append(node)
        .Select(each => each.Slot)
        .OfType<Slot>();
}
