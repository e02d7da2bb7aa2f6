using ParamSweep.Compiler;
using ParamSweep.Compiler.Functions;
using ParamSweep.Sweeps;

namespace ParamSweep.Kernels.Noise;

/// <summary>
/// The random numbers of a row's steps. Each depends only on the row's key, the count of its steps and its own place.
/// </summary>
internal sealed class NoiseDraws
{
    // Events' streams lie below these.
    private const long FirstNormalStream = 1 << 29;
    private const long FirstUniformStream = 1 << 30;

    private readonly Threefry random;
    private readonly Counter steps = new(0);
    private readonly Variables normals;
    private readonly Variables upcoming;

    public NoiseDraws(Sweep sweep)
    {
        random = Threefry.Keyed([.. Tracer.Current.Inputs.Skip(sweep.Axes.Count)], Threefry.FewestRounds);
        normals = new Variables(DrawNormals(0, sweep.System.Noise.Count));
        upcoming = Variables.Zeros(normals.Count);
    }

    /// <summary>A standard normal number for each process, for the step that is to be taken.</summary>
    public Reals Normals => normals.Value;

    /// <summary>Draws for the next step. Drawn a step ahead, they never keep its arithmetic waiting.</summary>
    public void DrawAhead() => upcoming.Value = DrawNormals(steps.Value + 1, normals.Count);

    public void Advance()
    {
        steps.Value += 1;
        normals.Value = upcoming.Value;
    }

    /// <summary>A uniform number for a state, for the step that has just been taken.</summary>
    public Real Uniform(int state) => random.Uniform(steps.Value, FirstUniformStream + state);

    private Reals DrawNormals(Integer step, int count)
    {
        List<Real> drawn = [];
        while (drawn.Count < count)
        {
            (Integer first, Integer second) = random.Bits(step, FirstNormalStream + drawn.Count);
            (Real one, Real other) = Gaussian.Pair(first, second);
            drawn.AddRange(one, other);
        }

        return new Reals(drawn).First(count);
    }
}
