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

    /// <summary>The orbit at times that ascend. One that ends early has its end in place of the later ones.</summary>
    public static Orbit At(Replay replay, double[] inputs, IReadOnlyList<double> times, CancellationToken token)
    {
        (int next, ReplayedStep? last, double slack) = (0, null, 1e-14 * replay.Sweep.Time.End);
        Orbit orbit = Gather(replay, inputs, (own, step) =>
        {
            // A time at the very end of a step waits for the next, since an event may yet happen at it.
            for (last = step; next < times.Count && times[next] < step.End - slack; next++)
            {
                own.Add(step, times[next]);
            }

            return true;
        }, token);
        foreach (double time in times.Skip(next).Select(time => Math.Min(time, last!.End)).Distinct())
        {
            orbit.Add(last!, time);
        }

        return orbit;
    }

    /// <summary>The orbit at its own steps, which are dense where it is quick, thinned to at most so many.</summary>
    /// <param name="mostSteps">The orbit is cut short after this many.</param>
    public static Orbit Drawn(Replay replay, double[] inputs, int mostPoints, long mostSteps, CancellationToken token)
    {
        (long steps, long every, ReplayedStep? last) = (0, 1, null);
        double longest = replay.Sweep.Time.End / SmoothPoints;
        Orbit orbit = Gather(replay, inputs, (own, step) =>
        {
            int parts = (int)Math.Clamp((step.End - step.Start) / longest, 1, SmoothPoints);
            for (int part = 1; part <= parts && steps % every == 0; part++)
            {
                own.Add(step, double.Lerp(step.Start, step.End, (double)part / parts));
            }

            if (own.Times.Count >= mostPoints)
            {
                every *= 2;
                own.Halve();
            }

            last = step;
            return ++steps < mostSteps;
        }, token);
        orbit.Add(last!, last!.End);
        return orbit;
    }

    /// <summary>An expression's value at each of the times.</summary>
    public List<double> Along(Expr expression, double[] inputs)
    {
        (var evaluator, double[] value) = (new Evaluator([expression]), [0]);
        return [.. Times.Select((time, k) =>
        {
            evaluator.Evaluate(time, Array.ConvertAll(States, series => series[k]), inputs, value);
            return value[0];
        })];
    }

    private static Orbit Gather(
        Replay replay, double[] inputs, Func<Orbit, ReplayedStep, bool> see, CancellationToken token)
    {
        int count = replay.Sweep.System.States.Count;
        var orbit = new Orbit(
            [], [.. Enumerable.Range(0, count).Select(_ => new List<double>())], new double[count], default);
        double window = 0;
        Outcome outcome = replay.Follow(inputs, step =>
        {
            if ((step.Start + step.End) / 2 > replay.Sweep.Time.Transient)
            {
                window += step.End - step.Start;
                for (int i = 0; i < count; i++)
                {
                    orbit.Means[i] += step.Integral(i);
                }
            }

            return see(orbit, step);
        }, token);
        return orbit with { Means = [.. orbit.Means.Select(integral => integral / window)], Outcome = outcome };
    }

    private void Add(ReplayedStep step, double time)
    {
        Times.Add(time);
        for (int i = 0; i < States.Length; i++)
        {
            States[i].Add(step.At(i, time));
        }
    }

    private void Halve()
    {
        foreach (List<double> series in States.Append(Times))
        {
            double[] kept = [.. series.Where((_, i) => i % 2 == 0)];
            series.Clear();
            series.AddRange(kept);
        }
    }
}
