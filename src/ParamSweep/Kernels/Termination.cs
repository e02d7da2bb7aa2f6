using ParamSweep.Compiler;

namespace ParamSweep.Kernels;

/// <summary>Why a row ended.</summary>
internal enum Outcome
{
    Running,
    Finished,
    Extinct,
    Diverged,
    Failed,
}

/// <summary>How and when a row ended. The first reason given stands.</summary>
internal sealed class Termination
{
    public Variable Reason { get; } = Variable.Output((int)Outcome.Running);

    public Variable Failure { get; } = Variable.Output(0);

    public Flag IsRunning => Reason.Value.Is((int)Outcome.Running);

    public void End(Flag condition, Outcome outcome, Failure failure = Kernels.Failure.None) =>
        Flag.When(condition & IsRunning, () =>
        {
            Reason.Value = (int)outcome;
            Failure.Value = (int)failure;
            Tracer.Current.Halt();
        });

    public void Fail(Flag condition, Failure failure) => End(condition, Outcome.Failed, failure);
}
