using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Spatial;

/// <summary>
/// Follows the state of a rig's capsules: which are dead, how noisy each is, and whether wind blows. Give it every
/// frame of the conditioned microphones, in order. Allocates nothing after construction. For one thread at a time.
/// </summary>
internal sealed class CapsuleWatch
{
    /// <summary>The work grows with the square of the count, so a larger rig is taken as it is.</summary>
    public const int MaxMicrophones = 16;

    /// <summary>A knock is shorter than the first, and a lull shorter than the second.</summary>
    public const double WindOnsetSeconds = 0.4, WindReleaseSeconds = 1.5;

    private const double WindHighHz = 250, WindLevelDb = -60, WindShare = 0.1;

    private readonly DeadCapsuleDetector? _detector;
    private readonly NoiseEstimator? _estimator;
    private readonly StftLayout _layout;
    private double _windySeconds;
    private double _calmSeconds;

    public CapsuleWatch(Rig rig, StftLayout layout)
    {
        (_layout, State) = (layout, new(rig.Microphones.Length));
        if (rig.Microphones.Length <= MaxMicrophones)
        {
            _detector = new(rig.Response(), layout);
            _estimator = new(new CoherenceBounds(rig.Response(), layout));
        }
    }

    /// <summary>Of the last frame.</summary>
    public CapsuleState State { get; }

    /// <summary>Whether a microphone's own rumble is audible, and a tenth or more of all that the rig hears.</summary>
    public bool IsWindy { get; private set; }

    public bool IsDead(int microphone) => State.Dead.Contains(microphone);

    public void Process(SpectralFrame microphones)
    {
        if (_detector is null || _estimator is null)
        {
            return;
        }

        _detector.Process(microphones);
        State.Dead = _detector.Dead;
        _estimator.Process(microphones, State);
        bool blows = Blows(_estimator);
        _windySeconds = blows ? _windySeconds + _layout.HopSeconds : 0;
        _calmSeconds = blows ? 0 : _calmSeconds + _layout.HopSeconds;
        IsWindy = IsWindy ? _calmSeconds < WindReleaseSeconds : _windySeconds >= WindOnsetSeconds;
    }

    public void Reset()
    {
        _detector?.Reset();
        _estimator?.Reset();
        State.Clear();
        (IsWindy, _windySeconds, _calmSeconds) = (false, 0, 0);
    }

    private bool Blows(NoiseEstimator estimator)
    {
        float rumble = 0;
        for (int microphone = 0; microphone < estimator.Noise.Channels; microphone++)
        {
            // The lowest two bins also hold a converter's offset.
            Span<float> bass = estimator.Noise[microphone][2..(int)(WindHighHz / _layout.BinHz)];
            rumble = Math.Max(rumble, TensorPrimitives.Sum<float>(bass));
        }

        // The bins of a signal with a mean square of 1 sum to the square of the hop.
        double audible = Math.Pow(10, WindLevelDb / 10) * _layout.HopSamples * _layout.HopSamples;
        return rumble > audible && rumble > WindShare * TensorPrimitives.Sum(estimator.Powers[2..]);
    }
}
