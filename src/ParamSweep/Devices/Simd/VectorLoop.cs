using System.Reflection.Emit;
using System.Runtime.InteropServices;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Simd;

/// <summary>
/// Emits the inner loop. Each turn reviews one group's step and attempts the step of the group before it. Both then
/// find their operands ready, so the processor's queue is left to the method's own chain of arithmetic, and it
/// overlaps the chains of several groups.
/// </summary>
internal sealed class VectorLoop
{
    /// <summary>Of 32 registers, a small model leaves about this many free to hold constants.</summary>
    private const int SpareRegisters = 14;

    private readonly DynamicMethod method = VectorCompiler.NewMethod("KernelLoop");
    private readonly KernelProgram program;
    private readonly VectorCompiler compiler;
    private readonly ILGenerator il;
    private readonly VectorApi api;
    private readonly VectorEmitter emitter;

    public VectorLoop(KernelProgram program, VectorCompiler compiler, VectorApi api)
    {
        this.program = program;
        this.compiler = compiler;
        this.api = api;
        il = method.GetILGenerator();
        emitter = new VectorEmitter(il, compiler, api);
    }

    /// <summary>Sets the word that stops the loop.</summary>
    public static void Halt(ILGenerator il)
    {
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldc_I4_1);
        il.Emit(OpCodes.Stfld, typeof(Orders).GetField(nameof(Orders.Halted))!);
    }

    /// <summary>The loop, which is given the first group, and follows the <see cref="Orders"/>.</summary>
    public Phase Compile()
    {
        Label review = il.DefineLabel();
        Label attempt = il.DefineLabel();
        Label next = il.DefineLabel();
        Label inRound = il.DefineLabel();
        Label drain = il.DefineLabel();

        // The group whose step is attempted, the one whose step is reviewed, and the last that needs no further check.
        LocalBuilder behind = il.DeclareLocal(typeof(nint));
        LocalBuilder ahead = il.DeclareLocal(typeof(nint));
        LocalBuilder limit = il.DeclareLocal(typeof(nint));
        if (api.Bytes == 64 && IsSmall(program.Attempt) && IsSmall(program.Review))
        {
            emitter.Hold(program.Attempt.Nodes.Concat(program.Review.Nodes), SpareRegisters);
        }

        // At first there is nothing to review. Until there is, a limit of 0 sends every turn through the checks below.
        Copy(nameof(Orders.Last), behind);
        Copy(nameof(Orders.First), ahead);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Stloc, limit);
        il.Emit(OpCodes.Br, attempt);

        il.MarkLabel(review);
        Run(program.Review, ahead);
        Push(nameof(Orders.Halted));
        il.Emit(OpCodes.Brtrue, drain);
        il.MarkLabel(attempt);
        Run(program.Attempt, behind);

        // behind = ahead; ahead += GroupBytes; if (ahead <= limit) goto review;
        il.MarkLabel(next);
        il.Emit(OpCodes.Ldloc, ahead);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, behind);
        il.Emit(OpCodes.Ldc_I4, compiler.Layout.GroupBytes);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Stloc, ahead);
        il.Emit(OpCodes.Ldloc, limit);
        il.Emit(OpCodes.Ble_Un, review);

        // Past the last group, go back to the first, and count off one step.
        il.Emit(OpCodes.Ldloc, ahead);
        Push(nameof(Orders.Last));
        il.Emit(OpCodes.Ble_Un, inRound);
        Copy(nameof(Orders.First), ahead);
        CountDown(nameof(Orders.Steps), inRound);
        Halt(il);

        // Skip the review until enough steps have been attempted, and then set the limit.
        il.MarkLabel(inRound);
        il.Emit(OpCodes.Ldloc, limit);
        il.Emit(OpCodes.Brtrue, review);
        CountDown(nameof(Orders.ToPrime), attempt);
        Copy(nameof(Orders.Last), limit);
        il.Emit(OpCodes.Br, review);

        // After a halt, review the steps that have been attempted, and attempt no more.
        il.MarkLabel(drain);
        CountDown(nameof(Orders.ToDrain), next);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Phase>();
    }

    private bool IsSmall(Block block) => compiler.PartsOf(block) is null && !emitter.IsShortOfRegisters(block);

    private void Run(Block block, LocalBuilder group)
    {
        il.Emit(OpCodes.Ldloc, group);
        il.Emit(OpCodes.Starg_S, (byte)0);
        emitter.Phase(block);
    }

    private void Push(string order)
    {
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldfld, typeof(Orders).GetField(order)!);
    }

    private void Copy(string order, LocalBuilder local)
    {
        Push(order);
        il.Emit(OpCodes.Stloc, local);
    }

    /// <summary>Takes 1 from a count, and jumps unless that leaves 0.</summary>
    private void CountDown(string order, Label target)
    {
        il.Emit(OpCodes.Ldarg_1);
        Push(order);
        il.Emit(OpCodes.Ldc_I4_1);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Stfld, typeof(Orders).GetField(order)!);
        Push(order);
        il.Emit(OpCodes.Brtrue, target);
    }

    /// <summary>
    /// Tells the loop to step some groups in turn, until a row ends or the steps are done. It heads the scratch memory,
    /// which leaves the few registers that survive a call to what every turn needs.
    /// </summary>
    [StructLayout(LayoutKind.Sequential, Size = Bytes)]
    internal struct Orders(nint first, nint last, int groups, int steps)
    {
        public const int Bytes = 64;

        public nint First = first;
        public nint Last = last;
        public int Halted = 0;
        public int Steps = steps;

        // All groups but one, or the only one, have a step that is attempted and not yet reviewed.
        public int ToPrime = Math.Max(groups - 1, 1);
        public int ToDrain = Math.Max(groups - 1, 1);
    }
}
