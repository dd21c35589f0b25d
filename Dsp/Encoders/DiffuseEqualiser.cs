using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Row = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace RealtimeEncoder.Dsp.Encoders;

/// <summary>
/// Brings each channel of a <see cref="LinearFilter"/> to a level in a diffuse field. Gain does that as far as it is
/// allowed to. It cannot lift a notch, where all microphones lie on a Bessel zero, or a channel that symmetry hides, so
/// one microphone makes up the rest, through a <see cref="Decorrelator"/>.
/// </summary>
internal sealed class DiffuseEqualiser(Rig rig)
{
    /// <summary>W gets the innermost, whose sound is most like the pressure at the origin.</summary>
    private readonly int[] _microphones =
        [.. Enumerable.Range(0, rig.Microphones.Length).OrderBy(index => rig.Microphones[index].Length)];

    /// <summary>A measured microphone may be inverted.</summary>
    private readonly double[] _pressureGains =
        [.. new Steering(rig, 100).DiffuseCrossCovariance().Row(0).Select(mean => mean.Real)];

    /// <summary>One channel's weights.</summary>
    /// <param name="share">Of its true power. A channel that has more is left as it is.</param>
    /// <param name="maxGain">Of amplitude.</param>
    public Row Equalise(LinearFilter filter, int acn, double share, double maxGain)
    {
        Row weights = filter.Weights.Row(acn);
        double room = Math.Pow(10, rig.MaxGainDb / 20) / (weights.L2Norm() + 1e-12);
        double gain = Math.Max(1, Math.Min(Math.Sqrt(share / (filter.Resolved[acn] + 1e-12)), Math.Min(maxGain, room)));
        weights *= gain;
        double missing = (share - (gain * gain * filter.Resolved[acn])) * Harmonics.DiffusePower(acn);
        if (missing < 1e-6)
        {
            return weights;
        }

        // The weight β solves |w + β·e|² = target. The loading bounds it where a measured response has rolled off.
        int microphone = _microphones[acn % _microphones.Length];
        Matrix<Complex> covariance = filter.Covariance;
        Complex allPass = acn == 0
            ? Math.CopySign(1, _pressureGains[microphone])
            : Decorrelator.Response(acn, filter.FrequencyHz);
        double own = covariance[microphone, microphone].Real + (4 * Math.Min(rig.Loading, 0.0025));
        double shared = (weights * covariance.Column(microphone) * Complex.Conjugate(allPass)).Real;
        weights[microphone] += allPass * (Math.Sqrt((shared * shared) + (own * missing)) - shared) / own;
        return weights;
    }
}
