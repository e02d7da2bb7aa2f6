using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace ParamSweep.Studies.Fitting;

/// <summary>
/// How well the data settle each value of a best fit. The covariance is the residual variance times the inverse of J'J,
/// where J is the Jacobian. The inverse is taken by eigenvectors, so that flat directions can be left out.
/// </summary>
internal sealed class FitUncertainty
{
    /// <summary>
    /// A direction with a singular value below this is flat: its slope is lost in the solver's error.
    /// </summary>
    private const double FlatSlope = 1e-5;

    /// <summary>A value is identified if its squared components in the flat directions add up to less.</summary>
    private const double MostFlatWeight = 1e-6;

    /// <summary>A value whose effect over its range is below this share of the greatest has no effect.</summary>
    private const double NegligibleEffect = 1e-9;

    /// <summary>
    /// A value is on a bound if it is within this share of the bound's size, or of the range if less.
    /// </summary>
    private const double BoundTolerance = 1e-4;

    /// <summary>A bound of 0 has no size, so it is given this share of the range.</summary>
    private const double ZeroBoundSize = 0.01;

    private readonly LeastSquaresProblem problem;
    private readonly double[] inputs;
    private readonly double[] columnNorms;
    private readonly Evd<double> directions;
    private readonly double residualVariance;

    public FitUncertainty(LeastSquaresProblem problem, FitCandidate best)
    {
        this.problem = problem;
        inputs = best.Inputs;
        Matrix<double> jacobian = problem.Jacobian(inputs);
        columnNorms = [.. jacobian.ColumnNorms(2)];

        // Columns are scaled to length 1, so that units do not matter. Scaling would magnify one that is only noise.
        double[] effects = [.. columnNorms.Select((norm, k) => norm * Width(k))];
        double leastEffect = NegligibleEffect * effects.Max();
        Matrix<double> scaled =
            jacobian.MapIndexed((_, k, slope) => effects[k] > leastEffect ? slope / columnNorms[k] : 0);
        directions = scaled.TransposeThisAndMultiply(scaled).Evd(Symmetricity.Symmetric);

        int degreesOfFreedom = problem.ObservationCount - problem.FreeInputs.Length;
        residualVariance = degreesOfFreedom > 0 ? best.Misfit / degreesOfFreedom : double.NaN;
    }

    /// <summary>The k-th free input's standard error; NaN if the data do not give one.</summary>
    public double StandardError(int k) => IsIdentified(k) ? ErrorInSteepDirections(k) : double.NaN;

    /// <summary>A value is not identified if it lies in a flat direction, or if its error exceeds its range.</summary>
    public bool IsIdentified(int k)
    {
        bool isVague = ErrorInSteepDirections(k) > Width(k);
        return WeightInFlatDirections(k) < MostFlatWeight && !isVague;
    }

    public bool IsOnBound(int k)
    {
        (double low, double high) = problem.FreeAxis(k).Values.Range;
        return Touches(k, low) || Touches(k, high);
    }

    private double ErrorInSteepDirections(int k)
    {
        double inverseCurvature = 0;
        for (int j = 0; j < columnNorms.Length; j++)
        {
            if (Curvature(j) > FlatSlope * FlatSlope)
            {
                inverseCurvature += Weight(k, j) / Curvature(j);
            }
        }

        return Math.Sqrt(residualVariance * inverseCurvature) / columnNorms[k];
    }

    private double WeightInFlatDirections(int k)
    {
        double weight = 0;
        for (int j = 0; j < columnNorms.Length; j++)
        {
            if (Curvature(j) <= FlatSlope * FlatSlope)
            {
                weight += Weight(k, j);
            }
        }

        return weight;
    }

    private bool Touches(int k, double bound)
    {
        double size = bound == 0 ? ZeroBoundSize * Width(k) : Math.Min(Width(k), Math.Abs(bound));
        return Math.Abs(inputs[problem.FreeInputs[k]] - bound) <= BoundTolerance * size;
    }

    private double Width(int k)
    {
        (double low, double high) = problem.FreeAxis(k).Values.Range;
        return high - low;
    }

    private double Curvature(int direction) => directions.EigenValues[direction].Real;

    private double Weight(int k, int direction) => Math.Pow(directions.EigenVectors[k, direction], 2);
}
