using System.Reflection;
using System.Reflection.Emit;
using ILGPU;
using ILGPU.Util;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>
/// One launch: starts the rows if asked, takes some steps of each, and counts whether any still runs.
/// </summary>
internal delegate void Launch<T>(
    ILGPU.Runtime.AcceleratorStream stream, Index1D rows, ArrayView<T> memory, ArrayView<int> running, int stride,
    int start, int steps, ArrayView<T> table)
    where T : unmanaged;

/// <summary>
/// Emits a program as the scalar IL of an ILGPU kernel, one row a thread. Slots are locals while a launch runs, and
/// between launches lie in device memory slot by slot, so that neighbouring threads read neighbouring words.
/// </summary>
internal sealed class ScalarEmitter : Emitter
{
    private readonly KernelProgram program;
    private readonly Type real;
    private readonly Type whole;
    private readonly LocalBuilder row;
    private readonly LocalBuilder[] slots;

    private ScalarEmitter(ILGenerator il, KernelProgram program, Type real)
        : base(il)
    {
        (this.program, this.real) = (program, real);
        whole = real == typeof(float) ? typeof(int) : typeof(long);
        row = il.DeclareLocal(typeof(int));
        slots = [.. program.Slots.Select(slot => il.DeclareLocal(TypeOf(slot.Kind)))];
    }

    /// <summary>The kernel, whose parameters are those of <see cref="Launch{T}"/> after the stream.</summary>
    public static MethodInfo Compile(KernelProgram program)
    {
        Type real = NumberFormat.Of(program.Precision).IsSingle ? typeof(float) : typeof(double);
        TypeBuilder type =
            AssemblyBuilder.DefineDynamicAssembly(new AssemblyName("ParamSweep.Kernel"), AssemblyBuilderAccess.Run)
            .DefineDynamicModule("Kernel").DefineType("Kernel", TypeAttributes.Public);
        MethodBuilder method = type.DefineMethod("Integrate", MethodAttributes.Public | MethodAttributes.Static, null,
            [typeof(Index1D), typeof(ArrayView<>).MakeGenericType(real), typeof(ArrayView<int>), typeof(int),
                typeof(int), typeof(int), typeof(ArrayView<>).MakeGenericType(real)]);
        method.SetImplementationFlags(MethodImplAttributes.AggressiveOptimization);
        new ScalarEmitter(method.GetILGenerator(), program, real).Kernel();
        return type.CreateType().GetMethod(method.Name)!;
    }

    protected override Type TypeOf(ValueKind kind) =>
        kind switch { ValueKind.Real => real, ValueKind.Integer => whole, _ => typeof(bool) };

    protected override void PushSlot(Slot slot) => Il.Emit(OpCodes.Ldloc, slots[slot.Index]);

    protected override void PushConstant(Node constant)
    {
        Type type = TypeOf(constant.Kind);
        if (type == typeof(double))
        {
            Il.Emit(OpCodes.Ldc_R8, constant.Number);
        }
        else if (type == typeof(float))
        {
            Il.Emit(OpCodes.Ldc_R4, (float)constant.Number);
        }
        else if (type == typeof(long))
        {
            Il.Emit(OpCodes.Ldc_I8, constant.Integer);
        }
        else
        {
            Il.Emit(OpCodes.Ldc_I4, (int)constant.Integer);
        }
    }

    protected override void Operate(Node node)
    {
        if (node.Primitive == Primitive.Lookup)
        {
            Il.Emit(OpCodes.Ldarga_S, (byte)6);
            Push(node.Operands[0]);
            Il.Emit(OpCodes.Conv_I4);
            Element(real);
            Il.Emit(OpCodes.Ldobj, real);
            return;
        }

        Push(node.Operands[0]);
        if (node.Primitive is Primitive.ShiftLeft or Primitive.ShiftRight)
        {
            Il.Emit(OpCodes.Ldc_I4, (int)node.Operands[1].Integer);
        }
        else if (node.Operands.Length > 1)
        {
            Push(node.Operands[1]);
        }

        Type type = TypeOf(node.Kind);
        switch (node.Primitive)
        {
            case Primitive.MultiplyAdd:
                // GPU compilers fuse these themselves.
                Il.Emit(OpCodes.Mul);
                Push(node.Operands[2]);
                Il.Emit(OpCodes.Add);
                break;
            case Primitive.Select:
                Push(node.Operands[2]);
                Il.Emit(OpCodes.Call, typeof(Utilities).GetMethod(nameof(Utilities.Select))!.MakeGenericMethod(type));
                break;
            case Primitive.Abs or Primitive.Sqrt or Primitive.Floor or Primitive.Min or Primitive.Max:
                Type library = type == typeof(float) ? typeof(MathF) : typeof(Math);
                Il.Emit(OpCodes.Call,
                    library.GetMethod(node.Primitive.ToString(), [.. node.Operands.Select(_ => type)])!);
                break;
            case Primitive.LessOrEqual:
                // IL has no such comparison, and negating "greater" would make it true for NaN on OpenCL.
                Either(TypeOf(node.Operands[0].Kind));
                break;
            case Primitive.Not:
                Il.Emit(OpCodes.Ldc_I4_1);
                Il.Emit(OpCodes.Xor);
                break;
            case Primitive.Reinterpret:
                Reinterpret(node.Kind);
                break;
            default:
                Il.Emit(Instruction(node.Primitive));
                break;
        }
    }

    protected override void Statement(Node node)
    {
        switch (node.Primitive)
        {
            case Primitive.Store:
                Push(node.Operands[0]);
                Il.Emit(OpCodes.Stloc, slots[node.Slot!.Index]);
                break;
            case Primitive.When:
                Push(node.Operands[0]);
                Branch(() => Emit(node.Body!.Nodes));
                break;
            case Primitive.Call:
                Emit(node.Body!.Nodes);
                break;
        }
    }

    private OpCode Instruction(Primitive primitive) => primitive switch
    {
        Primitive.Add => OpCodes.Add,
        Primitive.Subtract => OpCodes.Sub,
        Primitive.Multiply => OpCodes.Mul,
        Primitive.Divide => OpCodes.Div,
        Primitive.Negate => OpCodes.Neg,
        Primitive.Less => OpCodes.Clt,
        Primitive.Equal => OpCodes.Ceq,
        Primitive.And => OpCodes.And,
        Primitive.Or => OpCodes.Or,
        Primitive.Xor => OpCodes.Xor,
        Primitive.ShiftLeft => OpCodes.Shl,
        Primitive.ShiftRight => OpCodes.Shr_Un,
        Primitive.Convert => real == typeof(float) ? OpCodes.Conv_R4 : OpCodes.Conv_R8,
        _ => throw new ArgumentOutOfRangeException(nameof(primitive)),
    };

    private void Either(Type type)
    {
        (LocalBuilder a, LocalBuilder b) = (Il.DeclareLocal(type), Il.DeclareLocal(type));
        Il.Emit(OpCodes.Stloc, b);
        Il.Emit(OpCodes.Stloc, a);
        foreach (OpCode comparison in (OpCode[])[OpCodes.Clt, OpCodes.Ceq])
        {
            Il.Emit(OpCodes.Ldloc, a);
            Il.Emit(OpCodes.Ldloc, b);
            Il.Emit(comparison);
        }

        Il.Emit(OpCodes.Or);
    }

    private void Reinterpret(ValueKind to)
    {
        // ILGPU's own casts are intrinsics. BitConverter's are calls, and inlining takes ILGPU quadratic time.
        Il.Emit(OpCodes.Call, to == ValueKind.Real
            ? typeof(Interop)
                .GetMethod(nameof(Interop.IntAsFloat), [whole == typeof(int) ? typeof(uint) : typeof(ulong)])!
            : typeof(Interop).GetMethod(nameof(Interop.FloatAsInt), [real])!);
    }

    private void Kernel()
    {
        (Label resume, Label loop, Label ended, Label save, Label done) =
            (Il.DefineLabel(), Il.DefineLabel(), Il.DefineLabel(), Il.DefineLabel(), Il.DefineLabel());
        Il.Emit(OpCodes.Ldarga_S, (byte)0);
        Il.Emit(OpCodes.Call, typeof(Index1D).GetProperty(nameof(Index1D.X))!.GetMethod!);
        Il.Emit(OpCodes.Stloc, row);
        Read(program.Slots.Take(program.InputCount));
        Il.Emit(OpCodes.Ldarg_S, (byte)4);
        Il.Emit(OpCodes.Brfalse, resume);
        Emit(program.Start.Nodes);
        Il.Emit(OpCodes.Br, loop);

        Il.MarkLabel(resume);
        Read(program.Slots.Skip(program.InputCount));
        LeaveIfEnded(done);

        Il.MarkLabel(loop);
        LeaveIfEnded(ended);
        Emit(program.Attempt.Nodes);
        Emit(program.Review.Nodes);
        Il.Emit(OpCodes.Ldarg_S, (byte)5);
        Il.Emit(OpCodes.Ldc_I4_1);
        Il.Emit(OpCodes.Sub);
        Il.Emit(OpCodes.Starg_S, (byte)5);
        Il.Emit(OpCodes.Ldarg_S, (byte)5);
        Il.Emit(OpCodes.Brtrue, loop);
        LeaveIfEnded(ended);
        Il.Emit(OpCodes.Ldarga_S, (byte)2);
        Il.Emit(OpCodes.Ldc_I4_0);
        Element(typeof(int));
        Il.Emit(OpCodes.Ldc_I4_1);
        Il.Emit(OpCodes.Stind_I4);
        Il.Emit(OpCodes.Br, save);

        Il.MarkLabel(ended);
        Emit(program.Locate.Nodes);
        Emit(program.Finish.Nodes);
        Il.MarkLabel(save);
        foreach (Slot slot in program.Slots.Skip(program.InputCount))
        {
            Address(slot);
            PushSlot(slot);
            if (slot.Kind == ValueKind.Integer)
            {
                Reinterpret(ValueKind.Real);
            }

            Il.Emit(OpCodes.Stobj, real);
        }

        Il.MarkLabel(done);
        Il.Emit(OpCodes.Ret);
    }

    private void LeaveIfEnded(Label target)
    {
        PushSlot(program.Ended);
        PushConstant(new Node(Primitive.Constant, ValueKind.Real));
        Il.Emit(OpCodes.Bgt, target);
    }

    private void Read(IEnumerable<Slot> some)
    {
        foreach (Slot slot in some)
        {
            Address(slot);
            Il.Emit(OpCodes.Ldobj, real);
            if (slot.Kind == ValueKind.Integer)
            {
                Reinterpret(ValueKind.Integer);
            }

            Il.Emit(OpCodes.Stloc, slots[slot.Index]);
        }
    }

    private void Address(Slot slot)
    {
        Il.Emit(OpCodes.Ldarga_S, (byte)1);
        Il.Emit(OpCodes.Ldloc, row);
        Il.Emit(OpCodes.Ldarg_3);
        Il.Emit(OpCodes.Ldc_I4, slot.Index);
        Il.Emit(OpCodes.Mul);
        Il.Emit(OpCodes.Add);
        Element(real);
    }

    private void Element(Type type) =>
        Il.Emit(OpCodes.Call, typeof(ArrayView<>).MakeGenericType(type).GetMethod("get_Item", [typeof(int)])!);
}
