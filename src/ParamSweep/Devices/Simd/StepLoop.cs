using System.Reflection.Emit;
using ParamSweep.Kernels.Program;

namespace ParamSweep.Devices.Simd;

/// <summary>Steps the groups from first to last, in turn, until a row ends or the steps are done.</summary>
/// <param name="lead">How many groups have a step attempted and not yet reviewed: all but one, or the only one.</param>
internal delegate void Stepping(nint group, nint scratch, nint constants, nint first, nint last, int steps, int lead);

/// <summary>
/// Emits the inner loop. Each turn reviews one group's step and attempts the step of the group before it. Both then
/// find their operands ready, so the processor's queue is left to the method's own chain of arithmetic, and it
/// overlaps the chains of several groups.
/// </summary>
internal sealed class StepLoop
{
    private const byte Group = 0, First = 3, Last = 4, Steps = 5, Lead = 6;

    /// <summary>Of 32 registers, a small model leaves about this many free to hold constants.</summary>
    private const int SpareRegisters = 14;

    private readonly DynamicMethod method =
        VectorCompiler.NewMethod("KernelLoop", typeof(nint), typeof(nint), typeof(int), typeof(int));

    private readonly KernelProgram program;
    private readonly VectorCompiler compiler;
    private readonly ILGenerator il;
    private readonly VectorApi api;
    private readonly VectorEmitter emitter;

    public StepLoop(KernelProgram program, VectorCompiler compiler, VectorApi api)
    {
        (this.program, this.compiler, this.api, il) = (program, compiler, api, method.GetILGenerator());
        emitter = new VectorEmitter(il, compiler, api);
    }

    public Stepping Compile()
    {
        (Label turn, Label review, Label attempt) = (il.DefineLabel(), il.DefineLabel(), il.DefineLabel());
        (Label next, Label drain) = (il.DefineLabel(), il.DefineLabel());
        (LocalBuilder behind, LocalBuilder ahead) = (il.DeclareLocal(typeof(nint)), il.DeclareLocal(typeof(nint)));
        LocalBuilder unprimed = il.DeclareLocal(typeof(int));
        Copy(Last, behind);
        Copy(First, ahead);
        Copy(Lead, unprimed);
        if (api.Bytes == 64 && compiler.PartsOf(program.Attempt) is null && compiler.PartsOf(program.Review) is null)
        {
            emitter.Hold(program.Attempt.Nodes.Concat(program.Review.Nodes), SpareRegisters);
        }

        il.MarkLabel(turn);
        il.Emit(OpCodes.Ldloc, unprimed);
        il.Emit(OpCodes.Brfalse, review);
        Add(unprimed, -1);
        il.Emit(OpCodes.Br, attempt);

        il.MarkLabel(review);
        Run(program.Review, ahead);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldind_I4);
        il.Emit(OpCodes.Brtrue, drain);
        il.MarkLabel(attempt);
        Run(program.Attempt, behind);

        il.MarkLabel(next);
        il.Emit(OpCodes.Ldloc, ahead);
        il.Emit(OpCodes.Stloc, behind);
        Add(ahead, program.Slots.Count * api.Bytes);
        il.Emit(OpCodes.Ldloc, ahead);
        il.Emit(OpCodes.Ldarg_S, Last);
        il.Emit(OpCodes.Ble_Un, turn);
        Copy(First, ahead);
        CountDown(Steps, turn);
        VectorEmitter.Halt(il);
        il.Emit(OpCodes.Br, turn);

        il.MarkLabel(drain);
        CountDown(Lead, next);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Stepping>();
    }

    private void Run(Block block, LocalBuilder group)
    {
        il.Emit(OpCodes.Ldloc, group);
        il.Emit(OpCodes.Starg_S, Group);
        emitter.Body(block);
    }

    private void Copy(byte argument, LocalBuilder local)
    {
        il.Emit(OpCodes.Ldarg_S, argument);
        il.Emit(OpCodes.Stloc, local);
    }

    private void Add(LocalBuilder local, int amount)
    {
        il.Emit(OpCodes.Ldloc, local);
        il.Emit(OpCodes.Ldc_I4, amount);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Stloc, local);
    }

    /// <summary>Takes 1 from an argument, and jumps unless that leaves 0.</summary>
    private void CountDown(byte argument, Label target)
    {
        il.Emit(OpCodes.Ldarg_S, argument);
        il.Emit(OpCodes.Ldc_I4_1);
        il.Emit(OpCodes.Sub);
        il.Emit(OpCodes.Dup);
        il.Emit(OpCodes.Starg_S, argument);
        il.Emit(OpCodes.Brtrue, target);
    }
}
