using ParamSweep.Analysis.Measured;
using ParamSweep.Expressions;
using ParamSweep.Models;

namespace ParamSweep.Analysis.Rules;

/// <summary>Looks for a switch by trying the rates on each side of a point. One instance serves one thread.</summary>
internal sealed class RateJumps(OdeSystem system)
{
    /// <summary>A point is on a switch if the rates jump within this share of a state's unit.</summary>
    private const double Beside = 1e-9;

    /// <summary>Over a span this many times as wide, a smooth rate changes far more.</summary>
    private const double Wider = 100;

    /// <summary>A change is a jump if it is over this share of the change across a wider span.</summary>
    private const double MostlyJump = 0.75;

    /// <summary>A jump that would move a state by under this share of its unit in a whole run is rounding.</summary>
    private const double Negligible = 1e-6;

    /// <summary>A state chatters if a jump in its rate takes it over this share of its swing in one step.</summary>
    private const double ShareOfSwing = 0.25;

    /// <summary>How often the search for that jump is doubled in width.</summary>
    private const int Widenings = 10;

    private readonly Evaluator rates = new([.. system.States.Select(state => state.Rate)]);
    private readonly bool[] leftOut = Accumulators.LeftOut(system);
    private readonly double[] probe = new double[system.States.Count];
    private readonly double[] below = new double[system.States.Count];
    private readonly double[] near = new double[system.States.Count];
    private readonly double[] far = new double[system.States.Count];

    /// <summary>Whether a rate jumps at a point, so that the Jacobian there tells of one side only.</summary>
    public bool AreBeside(double[] point, double[] units, double end, ReadOnlySpan<double> inputs)
    {
        point.CopyTo(probe, 0);
        for (int j = 0; j < probe.Length; j++)
        {
            ChangeAcross(j, Beside * units[j], end, inputs, near);
            ChangeAcross(j, Wider * Beside * units[j], end, inputs, far);
            for (int i = 0; i < probe.Length; i++)
            {
                if (!leftOut[i] && near[i] > MostlyJump * far[i] && near[i] * end > Negligible * units[i])
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Whether an orbit is only a bare step's way of hopping to and fro over a switch.</summary>
    public bool MakeChatter(Returns orbit, double step, ReadOnlySpan<double> inputs)
    {
        for (int i = 0; i < probe.Length; i++)
        {
            probe[i] = orbit.Middle(i).Known;
        }

        bool chatters = false;
        for (int i = 0; i < probe.Length; i++)
        {
            double swing = (orbit.High(i) - orbit.Low(i)).Known;
            chatters |= !leftOut[i] && Hops(i, swing, step, orbit.LastTime.Known, inputs);
        }

        return chatters;
    }

    /// <summary>
    /// Whether a state's whole swing, and its distance from a jump in its own rate, are about what that jump does in
    /// one step. The search widens, since a state that a switch turns round has no turns to mark its swing.
    /// </summary>
    private bool Hops(int state, double swing, double step, double time, ReadOnlySpan<double> inputs)
    {
        rates.Evaluate(time, probe, inputs, near);
        double reach = swing + step * Math.Abs(near[state]);
        for (int widening = 0; widening < Widenings; widening++, reach *= 2)
        {
            ChangeAcross(state, reach, time, inputs, near);
            ChangeAcross(state, 2 * reach, time, inputs, far);
            if (near[state] > MostlyJump * far[state] && step * near[state] > ShareOfSwing * reach)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>By how much each rate differs between the two sides of the probe, along one state.</summary>
    private void ChangeAcross(int state, double reach, double time, ReadOnlySpan<double> inputs, double[] change)
    {
        double middle = probe[state];
        probe[state] = middle - reach;
        rates.Evaluate(time, probe, inputs, below);
        probe[state] = middle + reach;
        rates.Evaluate(time, probe, inputs, change);
        probe[state] = middle;
        for (int i = 0; i < change.Length; i++)
        {
            change[i] = Math.Abs(change[i] - below[i]);
        }
    }
}
