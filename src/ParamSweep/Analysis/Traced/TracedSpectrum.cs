using ParamSweep.Analysis.Equilibria;
using ParamSweep.Compiler;
using static ParamSweep.Compiler.Real;

namespace ParamSweep.Analysis.Traced;

/// <summary>Works out the eigenvalues at the point that is being tried. Its callers share one procedure.</summary>
internal sealed class TracedSpectrum
{
    private readonly TracedModel model;
    private readonly TracedPoint point;
    private readonly Action<Flag> refer;
    private readonly Block procedure;

    private readonly FlagVariable takesHeldStates = new(false);
    private readonly StoredEigenvalues result = new();
    private readonly FlagVariable isTrusted = new(false);
    private readonly FlagVariable heldStatesRest = new(false);

    /// <param name="refer">Hands the row to the host where a condition holds.</param>
    public TracedSpectrum(TracedModel model, TracedPoint point, Action<Flag> refer)
    {
        this.model = model;
        this.point = point;
        this.refer = refer;
        procedure = Tracer.Current.Procedure(Linearise);
    }

    /// <summary>Whether the held states, too, were at rest at the last point.</summary>
    public Flag HeldStatesRest => heldStatesRest.Value;

    /// <summary>The eigenvalues with the held states, or without.</summary>
    public Eigenvalues Find(bool all)
    {
        takesHeldStates.Value = all;
        Tracer.Current.Call(procedure);
        refer(!isTrusted.Value);
        return result.Value;
    }

    /// <summary>The roots of a matrix whose skipped rows and columns are 0, if it has up to two others.</summary>
    private static Root[] RootsOfFew(Reals[] matrix, Flag[] skipped, Real count)
    {
        int n = matrix.Length;
        Real trace = Reals.Sum(matrix.Select((row, i) => row[i]));
        var only = new Root(trace, 0);
        if (n == 1)
        {
            return [only];
        }

        // Of the products of two mirrored entries, only that of the two states which are left is not 0.
        Real product = matrix[0][1] * matrix[1][0];
        Real first = matrix[0][0];
        Real last = matrix[1][1];
        if (n == 3)
        {
            product += matrix[0][2] * matrix[2][0] + matrix[1][2] * matrix[2][1];
            first = If(skipped[0], matrix[1][1], matrix[0][0]);
            last = If(skipped[2], matrix[1][1], matrix[2][2]);
        }

        (Root larger, Root smaller) = CharacteristicRoots.OfTwo(first, last, product);
        return [Root.If(count < 2, only, larger), Root.If(count < 2, only, smaller)];
    }

    private void Linearise()
    {
        int n = model.Count;
        Reals x = point.State.Value;
        Reals[] jacobian = model.Jacobian(x);
        Flag[] held = point.Held;
        heldStatesRest.Value = !model.Any(i => held[i] & Moves(model.Rates(x)[i], jacobian[i], x));

        Flag[] skipped = model.Each(i => held[i] & !takesHeldStates.Value);
        Real count = Reals.Sum(skipped.Select(isSkipped => If(isSkipped, 0, 1)));
        Real InUnits(int i, int j) => i == j ? jacobian[i][i] : jacobian[i][j] * (model.Units[j] / model.Units[i]);
        Real Entry(int i, int j) => If(skipped[i] | skipped[j], 0, InUnits(i, j));
        Reals[] matrix = [.. Enumerable.Range(0, n).Select(i => Reals.Of(n, j => Entry(i, j)))];

        // The host has other ways where a slope is undefined, even if it is that of a held state.
        Flag isDefined = new Reals(jacobian.Concat(matrix).SelectMany(row => row)).MaxNorm().IsFinite;
        Root[] roots = RootsOfFew(matrix, skipped, count);
        if (n < 3)
        {
            result.Value = Eigenvalues.Of(roots);
            isTrusted.Value = isDefined;
            return;
        }

        var entries = new Reals(matrix.SelectMany(row => row));
        Flag hasThree = count.Is(3);
        Real size = entries.MaxNorm();
        var ofThree = new Root[3];
        Flag areDistinct = CharacteristicRoots.TryThree([.. 1 / size * entries], ofThree);
        roots = [.. ofThree.Select((root, k) => Root.If(hasThree, root, roots[Math.Min(k, 1)]))];
        result.Value = Eigenvalues.Of(roots).Times(If(hasThree, size, 1));
        isTrusted.Value = isDefined & (!hasThree | areDistinct);
    }

    /// <summary>Whether a rate is clearly not 0, beside the terms that make it up.</summary>
    private static Flag Moves(Real rate, Reals slopes, Reals x)
    {
        Real terms = Reals.Sum(slopes.Zip(x, (slope, value) => Abs(slope * value)));
        return Abs(rate) > Linearisation.Balanced * terms;
    }
}

/// <summary>Eigenvalues that a row remembers. At first it has none.</summary>
internal sealed class StoredEigenvalues
{
    private readonly Variable real = new(double.NaN);
    private readonly Variable imaginary = new(double.NaN);
    private readonly Variable type = new(double.NaN);
    private readonly FlagVariable isSingular = new(false);

    public Eigenvalues Value
    {
        get => new(real, imaginary, type, isSingular.Value);
        set
        {
            real.Value = value.Real;
            imaginary.Value = value.Imaginary;
            type.Value = value.Type;
            isSingular.Value = value.IsSingular;
        }
    }
}
