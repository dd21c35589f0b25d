using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Reals = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// What any rig hears at one frequency of a field that is diffuse but for a net flow f: its power over the directions u
/// is 1 + 3·f·u, so that f is their mean.
/// </summary>
internal sealed class DirectionalField
{
    private const double DifferenceStep = 0.01;

    /// <summary>The covariance with a small flow along each axis.</summary>
    private readonly Matrix<Complex>[] _withFlow;

    /// <param name="manifold">Towards the <see cref="Directions"/>.</param>
    public DirectionalField(ArrayManifold manifold, int inputs, double frequencyHz)
    {
        var responses = new SpectralFrame(inputs, Directions.Length);
        manifold(frequencyHz, responses);
        Matrix<Complex> waves = Matrix<Complex>.Build.Dense(inputs, Directions.Length, (row, at) => responses[row, at]);
        Matrix<Complex> Covariance(Position flow) => waves
            .MapIndexed((_, at, gain) => gain * (1 + (3 * flow.Dot(Directions[at].At(1)))) / Directions.Length)
            .ConjugateTransposeAndMultiply(waves);
        Diffuse = Covariance(default);
        _withFlow = [.. PointCloud.Axes.Select(axis => Covariance(axis * DifferenceStep))];
    }

    public static Direction[] Directions { get; } = SphereGrid.Fibonacci(300);

    /// <summary>The inputs' covariance with no flow.</summary>
    public Matrix<Complex> Diffuse { get; }

    /// <summary>
    /// Whether each input has enough in common with the others for its phase against them to be known.
    /// </summary>
    public bool HasCommonPhase => BandCovariance.Normalised(Diffuse).RowSums().All(sum => sum.Real > 1.5);

    /// <summary>How a measure of one input changes with the flow.</summary>
    public Position FlowSlope(Func<Matrix<Complex>, Reals> measure, int input)
    {
        double still = measure(Diffuse)[input];
        double[] slopes = [.. _withFlow.Select(covariance => (measure(covariance)[input] - still) / DifferenceStep)];
        return new(slopes[0], slopes[1], slopes[2]);
    }
}
