using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Rigs;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Faults that show in pairs of inputs. Long waves reach all capsules alike, so there an input that opposes the rest
/// is reversed, and one that has nothing in common with them is not a microphone on the rig. Short waves never do.
/// </summary>
internal sealed class Wiring
{
    /// <summary>The diffuse-field coherence that divides long waves from short ones.</summary>
    private const double LongWave = 0.6;

    /// <summary>The share of that coherence which a working input reaches with at least one other.</summary>
    private const double LeastAgreement = 0.25;

    /// <summary>The mean coherence of short waves from which two inputs carry the same signal.</summary>
    private const double Identical = 0.999;

    /// <summary>Sound with more <see cref="Directness"/> than this is as good as one plane wave.</summary>
    private const double PlaneWaveDirectness = 0.8;

    /// <summary>The directness is read from this many of the lowest bands of short waves.</summary>
    private const int DirectnessBands = 24;

    private readonly (Matrix<Complex> Measured, Matrix<double> Diffuse)[] _coherences;
    private readonly int _inputs;

    /// <summary>Capsules that point different ways have little in common even for long waves.</summary>
    private readonly bool _mayBeIncoherent;

    /// <summary>About 1 for a pair in phase, −1 for one out of phase, and NaN where the waves are too short.</summary>
    private readonly Matrix<double> _agreement;

    public Wiring(Rig rig, IReadOnlyList<BandCovariance> bands)
    {
        _mayBeIncoherent = rig.IsDirectional || rig.Responses is not null;
        _inputs = rig.Microphones.Length;
        _coherences = [.. bands.Select(band => (band.Coherence, band.DiffuseCoherence(rig).Real()))];
        _agreement = Matrix<double>.Build.Dense(_inputs, _inputs, (a, b) => a == b ? double.NaN : _coherences
            .Where(band => band.Diffuse[a, b] > LongWave)
            .Select(band => band.Measured[a, b].Real / band.Diffuse[a, b]).DefaultIfEmpty(double.NaN).Average());
    }

    /// <summary>Whether the sound was deep enough to compare every input with another.</summary>
    public bool HasLongWaves => _mayBeIncoherent || Uncompared.Length == 0;

    /// <summary>The inputs that have too little in common with any other to show their polarity.</summary>
    public int[] Uncompared =>
        [.. Enumerable.Range(0, _inputs).Where(input => !_agreement.Row(input).Any(double.IsFinite))];

    /// <summary>
    /// From 0 in a diffuse field to about 1 for one plane wave: how far the short waves' coherence is from diffuse.
    /// </summary>
    public double Directness => Math.Sqrt(_coherences
        .Where(band => BandCovariance.MeanSquareOfPairs(band.Diffuse.ToComplex()) < LongWave / 2).Take(DirectnessBands)
        .Select(band => BandCovariance.MeanSquareOfPairs(band.Measured - band.Diffuse.ToComplex()))
        .DefaultIfEmpty(0.25).Average());

    public bool IsOnePlaneWave => Directness > PlaneWaveDirectness;

    public bool IsUnrelated(int input) =>
        _agreement.Row(input).Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty(1).Max() < LeastAgreement;

    /// <summary>Whether an earlier input carries the same signal.</summary>
    public bool IsDuplicate(int input)
    {
        // In a free field, capsules at the same distance from a source do hear the same.
        double[] Likeness(int other) => [.. _coherences.Where(band => band.Diffuse[input, other] < LongWave)
            .Select(band => Math.Abs(band.Measured[input, other].Real))];
        return Enumerable.Range(0, input).Any(
            other => Likeness(other) is [_, ..] likeness && likeness.Average() > Identical) && !IsOnePlaneWave;
    }

    /// <summary>The inputs that oppose the majority, by the signs of the leading eigenvector.</summary>
    public bool[] Reversed()
    {
        Matrix<double> known = _agreement.Map(value => double.IsFinite(value) ? value : 0);
        double[] pattern = [.. known.Evd(Symmetricity.Symmetric).EigenVectors.Column(_inputs - 1)];
        int vote = pattern.Sum(Math.Sign), majority = vote != 0 ? Math.Sign(vote) : Math.Sign(pattern[0]);
        return [.. pattern.Select((value, input) => value * majority < -1e-3 && !Uncompared.Contains(input))];
    }
}
