using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Arrays;

/// <summary>A rig's <see cref="IArrayResponse"/> at one frequency, as matrices. For set-up: it allocates.</summary>
internal sealed class Steering(Rig rig, double frequencyHz)
{
    private readonly IArrayResponse _array = rig.Response();

    private DiffuseField Diffuse => field ??= DiffuseField.Of(_array, frequencyHz);

    /// <summary>H: microphones × directions.</summary>
    public Matrix<Complex> PlaneWaves(IReadOnlyList<Direction> sources)
    {
        var responses = new SpectralFrame(_array.Microphones, sources.Count);
        _array.Towards(sources)(frequencyHz, responses);
        return Matrix<Complex>.Build.Dense(responses.Channels, sources.Count, (row, column) => responses[row, column]);
    }

    /// <summary>The mean of h·hᴴ over all directions: microphones × microphones.</summary>
    public Matrix<Complex> DiffuseCovariance() => Diffuse.Covariance.Clone();

    /// <summary>The mean of y·hᴴ over all directions: harmonics × microphones.</summary>
    public Matrix<Complex> DiffuseCrossCovariance(int channels = Harmonics.ModelCount) =>
        Diffuse.CrossCovariance.SubMatrix(0, channels, 0, _array.Microphones);

    /// <summary>The paper's B, microphones × harmonics: a field of these harmonics alone gives x = B·a.</summary>
    public Matrix<Complex> Modes(int channels = Harmonics.ModelCount) => DiffuseCrossCovariance(channels)
        .ConjugateTranspose().MapIndexed((_, acn, mean) => mean / Harmonics.DiffusePower(acn));
}
