using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>How the inputs relate to each other in a narrow band, over a whole recording.</summary>
/// <param name="CentreHz">The middle of the band.</param>
/// <param name="WidthHz">Its width.</param>
/// <param name="Covariance">The mean of x·xᴴ, at an arbitrary overall level.</param>
internal sealed record BandCovariance(double CentreHz, double WidthHz, Matrix<Complex> Covariance)
{
    public double TopHz => CentreHz + (WidthHz / 2);

    public double Wavenumber => RadialResponse.Wavenumber(CentreHz);

    /// <summary>The covariance without the inputs' levels.</summary>
    public Matrix<Complex> Coherence => Normalised(Covariance);

    /// <summary>The mean of |value|² off the diagonal.</summary>
    public static double MeanSquareOfPairs(Matrix<Complex> matrix) => matrix.EnumerateIndexed()
        .Where(entry => entry.Item1 < entry.Item2).Average(entry => entry.Item3.MagnitudeSquared());

    /// <summary>
    /// The coherence that sound from all sides would have. It is real for omnis on a frame or sphere.
    /// </summary>
    public Matrix<Complex> DiffuseCoherence(Rig rig) => Normalised(new Steering(rig, CentreHz).DiffuseCovariance());

    public BandCovariance WithInverted(IReadOnlyList<bool> inverted) =>
        this with { Covariance = Covariance.MapIndexed((a, b, value) => inverted[a] == inverted[b] ? value : -value) };

    public static Matrix<Complex> Normalised(Matrix<Complex> covariance) => covariance.MapIndexed(
        (a, b, value) => value / Math.Sqrt((covariance[a, a].Real * covariance[b, b].Real) + double.Epsilon));
}
