using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Encoders;

/// <summary>
/// The classic baseline: in each bin one plane wave, from the direction whose beam has the most power, is encoded
/// exactly, and the diffuse rest by the linear filter. For comparison only; it is not tuned for real time.
/// </summary>
internal sealed class ParametricEncoder : ISpectralEncoder
{
    private const float Decay = 0.7f;

    /// <summary>About the share of the power that the best beam finds by chance in a diffuse field.</summary>
    private const float ChanceShare = 0.5f;

    private static readonly Direction[] Grid = SphereGrid.Fibonacci(192);

    private readonly LinearEncoder _linear;
    private readonly MatrixEncoder _whitening;
    private readonly MatrixEncoder _beamformer;
    private readonly SpectralFrame _whitened;
    private readonly SpectralFrame _beams;
    private readonly AudioBuffer _steeredPowers;
    private readonly float[] _totals;

    /// <summary>For each bin, harmonics × directions: what the linear filter misses of a beam's wave.</summary>
    private readonly Matrix<Complex>[] _missed;

    public ParametricEncoder(Rig rig, LinearDesign design)
    {
        (int bins, int microphones) = (design.Filters.Count, rig.Microphones.Length);
        Matrix<Complex> harmonics = Matrix<double>.Build
            .DenseOfColumnArrays(Grid.Select(direction => Harmonics.Of(direction, design.Channels))).ToComplex();
        Matrix<Complex>[] whiteners = new Matrix<Complex>[bins], steerers = new Matrix<Complex>[bins];
        _missed = new Matrix<Complex>[bins];
        foreach ((int bin, LinearFilter filter) in design.Filters.Index())
        {
            whiteners[bin] = (filter.Covariance + Matrix<Complex>.Build.DenseDiagonal(microphones, rig.Loading))
                .Cholesky().Factor.Inverse();
            Matrix<Complex> responses = filter.Steering.PlaneWaves(Grid), white = whiteners[bin] * responses;
            double[] lengths = [.. white.ColumnNorms(2)];
            steerers[bin] = white.MapIndexed((_, direction, value) => value / lengths[direction]).ConjugateTranspose();
            _missed[bin] = (harmonics - (filter.Weights * responses))
                .MapIndexed((_, direction, value) => value / lengths[direction]);
        }

        (_linear, _whitening, _beamformer) = (new(design, diffuseEq: false), new(whiteners), new(steerers));
        (_whitened, _beams) = (new(microphones, bins), new(Grid.Length, bins));
        (_steeredPowers, _totals) = (new(bins, Grid.Length), new float[bins]);
    }

    public void Process(SpectralFrame microphones, SpectralFrame ambisonics)
    {
        _linear.Process(microphones, ambisonics);
        _whitening.Process(microphones, _whitened);
        _beamformer.Process(_whitened, _beams);
        for (int direction = 0; direction < Grid.Length; direction++)
        {
            Accumulate(_beams, direction, _steeredPowers.All[direction..], Grid.Length, Decay);
        }

        for (int channel = 0; channel < _whitened.Channels; channel++)
        {
            Accumulate(_whitened, channel, _totals, 1, channel == 0 ? Decay : 1);
        }

        for (int bin = 0; bin < _totals.Length; bin++)
        {
            int best = TensorPrimitives.IndexOfMax<float>(_steeredPowers[bin]);
            float share = _steeredPowers[bin][best] / (_totals[bin] + 1e-30f);
            float direct = Math.Clamp((share - ChanceShare) / (1 - ChanceShare), 0, 1);
            for (int acn = 0; acn < ambisonics.Channels; acn++)
            {
                ambisonics[acn, bin] += direct * _beams[best, bin] * _missed[bin].At(acn, best);
            }
        }
    }

    private static void Accumulate(SpectralFrame frame, int channel, Span<float> powers, int stride, float decay)
    {
        ReadOnlySpan<float> real = frame.Real(channel), imaginary = frame.Imaginary(channel);
        for (int bin = 0; bin < real.Length; bin++)
        {
            powers[bin * stride] =
                (powers[bin * stride] * decay) + (real[bin] * real[bin]) + (imaginary[bin] * imaginary[bin]);
        }
    }
}
