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

    /// <summary>A drawn line strays from the orbit by about this share of a state's range: under a pixel.</summary>
    private const double MostStray = 5e-4;

    /// <summary>Bounds the parts that a step's bend asks for, while the range seen so far is still small.</summary>
    private const int MostBendParts = 64;

    /// <summary>Times that differ by less than this share of the run differ only by rounding.</summary>
    private const double TimeRounding = 1e-14;

    /// <summary>When the transient ends, and the stretch of time that the means describe begins.</summary>
    public double WindowStart { get; init; }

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

    /// <summary>The orbit at its own steps, divided wherever it bends, so that straight lines can join them.</summary>
    /// <param name="mostPoints">Whenever there are this many points, every other one is dropped.</param>
    /// <param name="mostSteps">The orbit is cut short after this many steps.</param>
    public static Orbit Drawn(Replay replay, double[] inputs, int mostPoints, long mostSteps, CancellationToken token)
    {
        RowCourse course = replay.CourseOf(inputs, token);
        double spacing = course.End / SmoothPoints;
        long steps = 0;
        long points = 0;
        long keepEvery = 1;
        double[] least = [.. Enumerable.Repeat(double.PositiveInfinity, course.Method.StateCount)];
        double[] greatest = [.. Enumerable.Repeat(double.NegativeInfinity, course.Method.StateCount)];
        ReplayedStep? last = null;
        Orbit orbit = Record(course, AddStep, token);
        orbit.Add(last!, last!.End);
        return orbit;

        bool AddStep(Orbit recorded, ReplayedStep step)
        {
            int parts = (int)Math.Clamp((step.End - step.Start) / spacing, 1, SmoothPoints);
            for (int i = 0; i < least.Length; i++)
            {
                least[i] = Math.Min(least[i], step.To[i]);
                greatest[i] = Math.Max(greatest[i], step.To[i]);
                parts = Math.Max(parts, PartsForBend(step, i, greatest[i] - least[i]));
            }

            for (int part = 1; part <= parts; part++)
            {
                if (points++ % keepEvery == 0)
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

    /// <summary>When a state first falls to a level from above it; null if it never does.</summary>
    public double? FallTo(int state, double level)
    {
        List<double> values = States[state];
        for (int k = 1; k < values.Count; k++)
        {
            // A row that is stopped at the level may end a rounding error above it.
            bool isStopped = Outcome == Outcome.Extinct && k == values.Count - 1 && values[k] <= level * (1 + 1e-6);
            if (values[k - 1] > level && values[k] <= level)
            {
                return double.Lerp(Times[k - 1], Times[k], (values[k - 1] - level) / (values[k - 1] - values[k]));
            }

            if (isStopped)
            {
                return Times[k];
            }
        }

        return null;
    }

    /// <summary>A chord strays from a curve by the square of its length, so n parts stray n² times less.</summary>
    private static int PartsForBend(ReplayedStep step, int state, double range)
    {
        double StrayAt(double share) => Math.Abs(
            step.At(state, double.Lerp(step.Start, step.End, share))
            - double.Lerp(step.From[state], step.To[state], share));
        double parts = Math.Sqrt(Math.Max(StrayAt(1.0 / 3), StrayAt(2.0 / 3)) / (MostStray * range));
        return parts > 1 ? (int)Math.Min(Math.Ceiling(parts), MostBendParts) : 1;
    }

    /// <param name="onStep">Adds the points that it wants from a step, and says whether to go on.</param>
    private static Orbit Record(RowCourse course, Func<Orbit, ReplayedStep, bool> onStep, CancellationToken token)
    {
        int count = course.Method.StateCount;
        List<double>[] states = [.. Enumerable.Range(0, count).Select(_ => new List<double>())];
        var orbit = new Orbit([], states, [], Outcome.Running) { WindowStart = course.WindowStart };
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
