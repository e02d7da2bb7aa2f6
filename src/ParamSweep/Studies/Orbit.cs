using ParamSweep.Expressions;
using ParamSweep.Kernels;

namespace ParamSweep.Studies;

/// <summary>One trajectory's states at some times.</summary>
/// <param name="States">By state, then by time.</param>
/// <param name="Means">Each state's mean over the window; NaN if the row ended before it.</param>
internal sealed record Orbit(List<double> Times, List<double>[] States, double[] Means, Outcome Outcome)
{
    /// <summary>Steps are divided until the run has about this many points, so that curves are smooth.</summary>
    private const int SmoothPoints = 4000;

    /// <summary>Times that differ by less than this share of the run differ only by rounding.</summary>
    private const double TimeRounding = 1e-14;

    /// <summary>The orbit at times that ascend. One that ends early has its end in place of the later ones.</summary>
    public static Orbit At(Replay replay, double[] inputs, IReadOnlyList<double> times, CancellationToken token) =>
        At(replay.CourseOf(inputs, token), times, token);

    /// <inheritdoc cref="At(Replay, double[], IReadOnlyList{double}, CancellationToken)"/>
    public static Orbit At(RowCourse row, IReadOnlyList<double> times, CancellationToken token)
    {
        RowCourse course = times.Count > 0 ? row.Through(times[^1]) : row;
        double slack = TimeRounding * course.End;
        int next = 0;
        ReplayedStep? last = null;
        Orbit orbit = Record(course, AddTimesWithin, token);
        foreach (double time in times.Skip(next).Select(time => Math.Min(time, last!.End)).Distinct())
        {
            orbit.Add(last!, time);
        }

        return orbit;

        bool AddTimesWithin(Orbit recorded, ReplayedStep step)
        {
            last = step;

            // A time at the very end of a step waits for the next, since an event may yet happen at it.
            while (next < times.Count && times[next] < step.End - slack)
            {
                recorded.Add(step, times[next]);
                next++;
            }

            return true;
        }
    }

    /// <summary>The orbit at its own steps, which are closest where it changes fastest.</summary>
    /// <param name="mostPoints">Whenever there are this many points, every other one is dropped.</param>
    /// <param name="mostSteps">The orbit is cut short after this many steps.</param>
    public static Orbit Drawn(Replay replay, double[] inputs, int mostPoints, long mostSteps, CancellationToken token)
    {
        RowCourse course = replay.CourseOf(inputs, token);
        double spacing = course.End / SmoothPoints;
        long steps = 0;
        long keepEvery = 1;
        ReplayedStep? last = null;
        Orbit orbit = Record(course, AddStep, token);
        orbit.Add(last!, last!.End);
        return orbit;

        bool AddStep(Orbit recorded, ReplayedStep step)
        {
            if (steps % keepEvery == 0)
            {
                int parts = (int)Math.Clamp((step.End - step.Start) / spacing, 1, SmoothPoints);
                for (int part = 1; part <= parts; part++)
                {
                    recorded.Add(step, double.Lerp(step.Start, step.End, (double)part / parts));
                }
            }

            if (recorded.Times.Count >= mostPoints)
            {
                keepEvery *= 2;
                recorded.DropEveryOtherPoint();
            }

            last = step;
            steps++;
            return steps < mostSteps;
        }
    }

    /// <summary>An expression's value at each of the times.</summary>
    public List<double> Along(Expr expression, double[] inputs)
    {
        var evaluator = new Evaluator([expression]);
        double[] state = new double[States.Length];
        double[] value = [0];
        var values = new List<double>(Times.Count);
        for (int k = 0; k < Times.Count; k++)
        {
            for (int i = 0; i < state.Length; i++)
            {
                state[i] = States[i][k];
            }

            evaluator.Evaluate(Times[k], state, inputs, value);
            values.Add(value[0]);
        }

        return values;
    }

    /// <param name="onStep">Adds the points that it wants from a step, and says whether to go on.</param>
    private static Orbit Record(RowCourse course, Func<Orbit, ReplayedStep, bool> onStep, CancellationToken token)
    {
        int count = course.Method.StateCount;
        List<double>[] states = [.. Enumerable.Range(0, count).Select(_ => new List<double>())];
        var orbit = new Orbit([], states, [], Outcome.Running);
        double[] integrals = new double[count];
        double windowLength = 0;
        Outcome outcome = course.Follow(TakeStep, token);
        return orbit with { Means = [.. integrals.Select(integral => integral / windowLength)], Outcome = outcome };

        bool TakeStep(ReplayedStep step)
        {
            bool isInWindow = (step.Start + step.End) / 2 > course.WindowStart;
            if (isInWindow)
            {
                windowLength += step.End - step.Start;
                for (int i = 0; i < count; i++)
                {
                    integrals[i] += step.Integral(i);
                }
            }

            return onStep(orbit, step);
        }
    }

    private void Add(ReplayedStep step, double time)
    {
        Times.Add(time);
        for (int i = 0; i < States.Length; i++)
        {
            States[i].Add(step.At(i, time));
        }
    }

    private void DropEveryOtherPoint()
    {
        foreach (List<double> series in States.Append(Times))
        {
            double[] kept = [.. series.Where((_, i) => i % 2 == 0)];
            series.Clear();
            series.AddRange(kept);
        }
    }
}
