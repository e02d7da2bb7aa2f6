using System.Reflection;
using System.Reflection.Emit;
using ILGPU;
using ILGPU.Frontend;
using ILGPU.Runtime;
using ParamSweep.Compiler;

namespace ParamSweep.Devices.Ilgpu;

/// <summary>One launch: each thread starts or resumes a row, and takes some steps of it.</summary>
/// <param name="memory">Every row's slots, as <see cref="SlotPlacement"/> lays them out.</param>
/// <param name="columns">A column for each input, then for each output. A row fills its outputs when it ends.</param>
/// <param name="rows">Each thread's row, which it replaces by <see cref="ThreadKernel.Ended"/> if that ends.</param>
/// <param name="table">The numbers that all rows share.</param>
/// <param name="columnLength">The rows in the batch.</param>
/// <param name="isFirst">1 if the rows are to be started, and 0 if they are to be resumed.</param>
internal delegate void Launch<T>(
    AcceleratorStream stream, Index1D threads, ArrayView<T> memory, ArrayView<T> columns, ArrayView<int> rows,
    ArrayView<T> table, int columnLength, int isFirst, int steps)
    where T : unmanaged;

/// <summary>Emits the kernel behind <see cref="Launch{T}"/>.</summary>
internal sealed class ThreadKernel : ScalarEmitter
{
    public const int Ended = -1;

    /// <summary>
    /// A warp's threads catch up on deferred work together once in this many steps. A pass costs as
    /// much as several short steps, and a row that cannot wait for the next makes one by itself.
    /// </summary>
    public const int StepsBetweenPasses = 80;

    private readonly KernelProgram program;
    private readonly SlotPlacement placement;
    private readonly Type real;
    private readonly Dictionary<Slot, LocalBuilder> registers;
    private readonly LocalBuilder row;
    private readonly bool isForOpenCl;

    /// <summary>The steps before the next pass over deferred work.</summary>
    private readonly LocalBuilder stepsToPass;

    /// <summary>The steps of this launch that come after that pass.</summary>
    private readonly LocalBuilder stepsAfterPass;

    /// <summary>The position in memory of the row's first slot.</summary>
    private readonly LocalBuilder firstSlot;

    /// <summary>A view of memory that begins at that slot.</summary>
    private LocalBuilder rowMemory = null!;

    private bool isOnCommonPath;

    private ThreadKernel(ILGenerator il, KernelProgram program, bool isForOpenCl)
        : base(il, program.Precision)
    {
        this.isForOpenCl = isForOpenCl;
        this.program = program;
        placement = new SlotPlacement(program);
        real = RealType(program.Precision);
        registers = placement.InRegisters.ToDictionary(slot => slot, slot => il.DeclareLocal(TypeOf(slot.Kind)));
        row = il.DeclareLocal(typeof(int));
        stepsToPass = il.DeclareLocal(typeof(int));
        stepsAfterPass = il.DeclareLocal(typeof(int));
        firstSlot = il.DeclareLocal(typeof(int));
    }

    /// <summary>The parameters of <see cref="Launch{T}"/> after the stream.</summary>
    private enum Argument : byte
    {
        Thread,
        Memory,
        Columns,
        Rows,
        Table,
        ColumnLength,
        IsFirst,
        Steps,
    }

    public static MethodInfo Compile(KernelProgram program, AcceleratorType target)
    {
        Type reals = ViewOf(RealType(program.Precision));
        Type[] parameters =
            [typeof(Index1D), reals, reals, typeof(ArrayView<int>), reals, typeof(int), typeof(int), typeof(int)];
        TypeBuilder type = AssemblyBuilder
            .DefineDynamicAssembly(new AssemblyName("ParamSweep.Kernel"), AssemblyBuilderAccess.Run)
            .DefineDynamicModule("Kernel")
            .DefineType("Kernel", TypeAttributes.Public);
        MethodBuilder method =
            type.DefineMethod("Integrate", MethodAttributes.Public | MethodAttributes.Static, null, parameters);
        method.SetImplementationFlags(MethodImplAttributes.AggressiveOptimization);
        new ThreadKernel(method.GetILGenerator(), program, target == AcceleratorType.OpenCL).EmitLaunch();
        MethodBuilder entry = target == AcceleratorType.CPU ? HideFromIlgpu(type, method, parameters) : method;
        return type.CreateType().GetMethod(entry.Name)!;
    }

    protected override void PushSlot(Slot slot)
    {
        if (registers.TryGetValue(slot, out LocalBuilder? register))
        {
            Il.Emit(OpCodes.Ldloc, register);
        }
        else if (!program.HasSteps && slot.Index < program.InputCount)
        {
            // Such a program has many inputs. If copied to the row's memory, they would all be kept in registers too.
            ReadColumn(slot);
        }
        else
        {
            ReadMemory(slot);
        }
    }

    protected override void PushTableEntry(Node position)
    {
        PushAddress(Argument.Table);
        Push(position);
        Il.Emit(OpCodes.Conv_I4);
        ElementAddress(real);
        Il.Emit(OpCodes.Ldobj, real);
    }

    protected override void Statement(Node node)
    {
        switch (node.Primitive)
        {
            case Primitive.Store:
                Assign(node.Slot!, () => Push(node.Operands[0]));
                break;
            case Primitive.When:
                Push(node.Operands[0]);
                Branch(() => EmitRare([node.Body!]));
                break;
            case Primitive.Call:
                Repeat(node, () => Emit(node.Body!.Nodes));
                break;
            case Primitive.Halt:
                // The loop then needs no second test for a row that has ended.
                Clear(stepsToPass);
                Clear(stepsAfterPass);
                break;
        }
    }

    private static Type ViewOf(Type element) => typeof(ArrayView<>).MakeGenericType(element);

    /// <summary>
    /// The CPU accelerator runs a kernel's IL as it stands, yet ILGPU would first translate it all. So the kernel is
    /// marked as external, and is called by a short one.
    /// </summary>
    private static MethodBuilder HideFromIlgpu(TypeBuilder type, MethodBuilder kernel, Type[] parameters)
    {
        ConstructorInfo external = typeof(ExternalAttribute).GetConstructor([typeof(string)])!;
        kernel.SetCustomAttribute(new CustomAttributeBuilder(external, [kernel.Name]));
        MethodBuilder caller = type.DefineMethod("Call", kernel.Attributes, null, parameters);
        ILGenerator il = caller.GetILGenerator();
        foreach (Argument argument in Enum.GetValues<Argument>())
        {
            il.Emit(OpCodes.Ldarg_S, (byte)argument);
        }

        il.Emit(OpCodes.Call, kernel);
        il.Emit(OpCodes.Ret);
        return caller;
    }

    private void EmitLaunch()
    {
        Clear(stepsToPass);
        Push(Argument.Steps);
        Il.Emit(OpCodes.Stloc, stepsAfterPass);
        FindRow();
        if (program.HasSteps)
        {
            EmitPartOfRow();
        }
        else
        {
            Emit(program.Start.Nodes);
            FinishRow();
        }

        Il.Emit(OpCodes.Ret);
    }

    private void EmitPartOfRow()
    {
        Push(Argument.IsFirst);
        IfElse(StartRow, ResumeRow);
        EmitStepLoop();

        Push(new Node(Primitive.Constant, ValueKind.Real));
        PushSlot(program.Ended);
        Il.Emit(OpCodes.Clt);
        IfElse(FinishRow, PauseRow);
    }

    private void FindRow()
    {
        PushRowEntryAddress();
        Il.Emit(OpCodes.Ldind_I4);
        Il.Emit(OpCodes.Stloc, row);

        // firstSlot = (row - lane) * slots + lane, where the lane is the row's place in its tile.
        Il.Emit(OpCodes.Ldloc, row);
        Apply(OpCodes.And, -SlotPlacement.TileRows);
        Apply(OpCodes.Mul, program.Slots.Count);
        Il.Emit(OpCodes.Ldloc, row);
        Apply(OpCodes.And, SlotPlacement.TileRows - 1);
        Il.Emit(OpCodes.Add);
        Il.Emit(OpCodes.Stloc, firstSlot);
        ViewRowMemory();
    }

    private void StartRow()
    {
        foreach (Slot input in program.Slots.Take(program.InputCount))
        {
            Assign(input, () => ReadColumn(input));
        }

        Emit(program.Start.Nodes);
    }

    private void ResumeRow()
    {
        foreach (Slot slot in placement.SavedAtPauses)
        {
            ReadMemory(slot);
            Il.Emit(OpCodes.Stloc, registers[slot]);
        }
    }

    /// <summary>All threads count the same steps, so those of a warp make their passes together.</summary>
    private void EmitStepLoop()
    {
        Label top = Il.DefineLabel();
        Label step = Il.DefineLabel();
        Label after = Il.DefineLabel();
        isOnCommonPath = true;

        Il.MarkLabel(top);
        Il.Emit(OpCodes.Ldloc, stepsToPass);
        Il.Emit(OpCodes.Brtrue, step);
        EmitRare(program.Deferred);
        Il.Emit(OpCodes.Ldloc, stepsAfterPass);
        Il.Emit(OpCodes.Brfalse, after);
        PlanNextPass();

        Il.MarkLabel(step);
        Il.Emit(OpCodes.Ldloc, stepsToPass);
        Apply(OpCodes.Sub, 1);
        Il.Emit(OpCodes.Stloc, stepsToPass);
        Emit(program.Attempt.Nodes);
        Emit(program.Review.Nodes);
        Il.Emit(OpCodes.Br, top);

        Il.MarkLabel(after);
        isOnCommonPath = false;
    }

    private void PlanNextPass()
    {
        Il.Emit(OpCodes.Ldloc, stepsAfterPass);
        Il.Emit(OpCodes.Ldc_I4, StepsBetweenPasses);
        Il.Emit(OpCodes.Call, typeof(Math).GetMethod(nameof(Math.Min), [typeof(int), typeof(int)])!);
        Il.Emit(OpCodes.Stloc, stepsToPass);
        Il.Emit(OpCodes.Ldloc, stepsAfterPass);
        Il.Emit(OpCodes.Ldloc, stepsToPass);
        Il.Emit(OpCodes.Sub);
        Il.Emit(OpCodes.Stloc, stepsAfterPass);
    }

    private void PauseRow()
    {
        foreach (Slot slot in placement.SavedAtPauses)
        {
            WriteMemory(slot, () => PushSlot(slot));
        }
    }

    private void FinishRow()
    {
        Emit(program.Locate.Nodes);
        Emit(program.Finish.Nodes);
        foreach (Slot output in program.Slots.Skip(program.InputCount).Take(program.OutputCount))
        {
            PushColumnAddress(output);
            PushSlot(output);
            Il.Emit(OpCodes.Stobj, real);
        }

        PushRowEntryAddress();
        Il.Emit(OpCodes.Ldc_I4, Ended);
        Il.Emit(OpCodes.Stind_I4);
    }

    /// <summary>Emits blocks that most steps skip.</summary>
    private void EmitRare(IEnumerable<Block> blocks)
    {
        bool leavesCommonPath = isOnCommonPath;
        LocalBuilder outerView = rowMemory;
        if (leavesCommonPath && isForOpenCl)
        {
            ViewRowMemory();
        }

        isOnCommonPath = false;
        Emit(blocks.SelectMany(block => block.Nodes));
        isOnCommonPath = leavesCommonPath;
        rowMemory = outerView;
    }

    /// <summary>
    /// Makes a fresh view of the row's memory. It adds the sign bit of a count of steps, which is always 0. OpenCL's
    /// compilers cannot know that, and would otherwise hold every slot's address in registers throughout the loop.
    /// </summary>
    private void ViewRowMemory()
    {
        rowMemory = Il.DeclareLocal(ViewOf(real));
        PushAddress(Argument.Memory);
        Il.Emit(OpCodes.Ldloc, firstSlot);
        Il.Emit(OpCodes.Ldloc, stepsAfterPass);
        Apply(OpCodes.Shr_Un, 31);
        Il.Emit(OpCodes.Add);
        Il.Emit(OpCodes.Ldc_I4, SlotPlacement.OffsetOf(program.Slots[^1]) + 1);
        Il.Emit(OpCodes.Call, ViewOf(real).GetMethod(nameof(ArrayView<>.SubView), [typeof(int), typeof(int)])!);
        Il.Emit(OpCodes.Stloc, rowMemory);
    }

    private void Assign(Slot slot, Action pushValue)
    {
        if (registers.TryGetValue(slot, out LocalBuilder? register))
        {
            pushValue();
            Il.Emit(OpCodes.Stloc, register);
        }
        else
        {
            WriteMemory(slot, pushValue);
        }
    }

    private void ReadMemory(Slot slot)
    {
        PushMemoryAddress(slot);
        Il.Emit(OpCodes.Ldobj, real);
        if (slot.Kind == ValueKind.Integer)
        {
            Reinterpret(ValueKind.Integer);
        }
    }

    private void WriteMemory(Slot slot, Action pushValue)
    {
        PushMemoryAddress(slot);
        pushValue();
        if (slot.Kind == ValueKind.Integer)
        {
            Reinterpret(ValueKind.Real);
        }

        Il.Emit(OpCodes.Stobj, real);
    }

    private void ReadColumn(Slot slot)
    {
        PushColumnAddress(slot);
        Il.Emit(OpCodes.Ldobj, real);
    }

    private void PushMemoryAddress(Slot slot)
    {
        Il.Emit(OpCodes.Ldloca, rowMemory);
        Il.Emit(OpCodes.Ldc_I4, SlotPlacement.OffsetOf(slot));
        ElementAddress(real);
    }

    private void PushColumnAddress(Slot slot)
    {
        PushAddress(Argument.Columns);
        Push(Argument.ColumnLength);
        Apply(OpCodes.Mul, slot.Index);
        Il.Emit(OpCodes.Ldloc, row);
        Il.Emit(OpCodes.Add);
        ElementAddress(real);
    }

    private void PushRowEntryAddress()
    {
        PushAddress(Argument.Rows);
        PushAddress(Argument.Thread);
        Il.Emit(OpCodes.Call, typeof(Index1D).GetProperty(nameof(Index1D.X))!.GetMethod!);
        ElementAddress(typeof(int));
    }

    /// <summary>Turns the view and the position on the stack into the address of that element.</summary>
    private void ElementAddress(Type element) =>
        Il.Emit(OpCodes.Call, ViewOf(element).GetMethod("get_Item", [typeof(int)])!);

    private void Push(Argument argument) => Il.Emit(OpCodes.Ldarg_S, (byte)argument);

    private void PushAddress(Argument argument) => Il.Emit(OpCodes.Ldarga_S, (byte)argument);

    private void Clear(LocalBuilder count)
    {
        Il.Emit(OpCodes.Ldc_I4_0);
        Il.Emit(OpCodes.Stloc, count);
    }

    private void Apply(OpCode operation, int operand)
    {
        Il.Emit(OpCodes.Ldc_I4, operand);
        Il.Emit(operation);
    }

    private void IfElse(Action ifTrue, Action ifFalse)
    {
        Label after = Il.DefineLabel();
        Branch(() =>
        {
            ifTrue();
            Il.Emit(OpCodes.Br, after);
        });
        ifFalse();
        Il.MarkLabel(after);
    }
}
