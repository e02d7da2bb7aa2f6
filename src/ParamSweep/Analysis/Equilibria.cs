using ParamSweep.Kernels.Driver;
using ParamSweep.Kernels.Program;
using ParamSweep.Models;
using ParamSweep.Sweeps;

namespace ParamSweep.Analysis;

/// <summary>Finds the fixed point that a row rests on or circles.</summary>
internal sealed class Equilibria(Sweep sweep, Trajectory trajectory, Readings row, Finding finding)
{
    /// <summary>
    /// A row this near a fixed point, relatively, is on it. Single precision is held a little nearer.
    /// </summary>
    private readonly double atRest = sweep.Solver.Precision == Precision.Single ? 1.6e-5 : 2e-5;

    private readonly Newton newton = new(sweep.System);
    private readonly StateKind[] kinds = [.. sweep.System.States.Select(state => state.Kind)];
    private readonly bool forced = sweep.System.IsForced;
    private readonly double[] point = finding.Equilibrium;
    private readonly double[] final = finding.Final;

    private readonly Variable?[] means = [.. sweep.System.States.Select(state =>
        trajectory.Measurements.FirstOrDefault(measurement => measurement.Column == $"{state.Name}_mean").Value)];

    /// <summary>Whether the row is on a fixed point that it will not leave. If so, that point is noted.</summary>
    public bool IsAtRest()
    {
        bool motionless = true;
        for (int i = 0; i < kinds.Length; i++)
        {
            // Most rows that move are told at a glance: at this rate they would cover a tenth of their size.
            double slope = row[trajectory.FinalSlope[i]];
            if (!(Math.Abs(slope) * finding.EndTime <= 0.1 * row[trajectory.Scale.Largest[i]]))
            {
                return false;
            }

            motionless &= slope == 0;
        }

        Prepare();

        // A forced row must have had the same fixed point all through the last half of the window.
        for (int sample = forced ? 16 : 0; sample >= 0; sample--)
        {
            double back = 0.5 * (sample * Math.Sqrt(2) % 1) * (finding.EndTime - sweep.Time.Transient);
            if (!IsNearFixedPoint(finding.EndTime - back))
            {
                return motionless && !forced;
            }
        }

        // Near a saddle a cycle can linger for any length of time.
        Spectrum? present = newton.SpectrumAt(finding.EndTime, row.Inputs, point, all: false);
        if (!motionless && present is not { Real: <= 0 })
        {
            return false;
        }

        finding.Spectrum = forced ? null
            : Array.IndexOf(newton.Held, true) < 0 ? present : newton.SpectrumAt(0, row.Inputs, point, all: true);
        return true;
    }

    /// <summary>
    /// Notes the fixed point with the most populations present that is found from the orbit's middle.
    /// </summary>
    /// <returns>Its spectrum among those populations.</returns>
    public Spectrum? FindCircled()
    {
        Prepare();
        while (!SolveFrom(mean: true) && !SolveFrom(mean: false))
        {
            int faintest = -1;
            for (int i = 0; i < kinds.Length; i++)
            {
                bool fainter = faintest < 0
                    || Math.Abs(final[i] / newton.Units[i]) < Math.Abs(final[faintest] / newton.Units[faintest]);
                faintest = kinds[i] == StateKind.Multiplicative && !newton.Held[i] && fainter ? i : faintest;
            }

            if (faintest < 0)
            {
                return null;
            }

            newton.Held[faintest] = true;
        }

        finding.Spectrum = newton.SpectrumAt(0, row.Inputs, point, all: true);
        return Array.IndexOf(newton.Held, true) < 0
            ? finding.Spectrum
            : newton.SpectrumAt(0, row.Inputs, point, all: false);
    }

    private bool IsRemoved(int i) =>
        finding.IsRemoved[i];

    private void Prepare()
    {
        for (int i = 0; i < kinds.Length; i++)
        {
            double largest = row[trajectory.Scale.Largest[i]];
            newton.Units[i] = largest > 0 ? largest : 1;
            newton.Held[i] = IsRemoved(i) || (kinds[i] == StateKind.Multiplicative && final[i] == 0);
        }
    }

    private bool IsNearFixedPoint(double time)
    {
        final.CopyTo(point, 0);
        bool near = newton.Solve(time, row.Inputs, point, perCapita: false, reach: 2 * atRest);
        for (int i = 0; i < kinds.Length; i++)
        {
            double scale = kinds[i] == StateKind.Signed || point[i] == 0 ? newton.Units[i] : Math.Abs(point[i]);
            near &= Math.Abs(final[i] - point[i]) <= atRest * scale;
        }

        return near;
    }

    private bool SolveFrom(bool mean)
    {
        for (int i = 0; i < kinds.Length; i++)
        {
            point[i] = newton.Held[i] ? 0 : mean && means[i] is { } average && row[average] is > 0 or < 0
                ? row[means[i]!] : final[i];
        }

        bool found = newton.Solve(0, row.Inputs, point, perCapita: true);
        for (int i = 0; i < kinds.Length; i++)
        {
            // A population that was only ever cut back towards 0 has not found a root.
            found &= kinds[i] == StateKind.Signed || newton.Held[i]
                || (kinds[i] == StateKind.NonNegative ? point[i] >= 0 : Math.Abs(point[i]) > 1e-14 * newton.Units[i]);
        }

        return found;
    }
}
