using System.Collections.Immutable;
using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using static RealtimeEncoder.Dsp.InvalidInputException;

namespace RealtimeEncoder.Dsp.Rigs;

/// <summary>
/// A device's impulse responses to distant sources round it, relative to the free field at its origin: an
/// omnidirectional capsule there, with the device taken away, would give a unit pulse at <see cref="DelaySamples"/>.
/// </summary>
public sealed class MeasuredResponses
{
    private const int MinDirections = 8;
    private const int MinSampleRate = StftLayout.MinSampleRate, MaxSampleRate = 2 * StftLayout.MaxSampleRate;

    /// <summary>A direction further than this from every measured one is not covered.</summary>
    private const double CoveredDegrees = 25;

    /// <summary>Only this much before and after the wave passes the origin is used. The rest is the room's.</summary>
    internal const double BeforeSeconds = 0.003, AfterSeconds = 0.005;

    private readonly AudioBuffer[] _responses;

    /// <summary>Checks and copies a set of measurements.</summary>
    /// <param name="sources">Where the source stood for each measurement. Only its direction counts.</param>
    /// <param name="responses">The samples, as [measurement][microphone][tap].</param>
    /// <param name="sampleRate">Their rate, which need not be that of the audio.</param>
    /// <param name="delaySamples">When the wave passes the origin in them.</param>
    /// <exception cref="InvalidInputException">
    /// They are too few, uneven, not finite, or silent at that time.
    /// </exception>
    public MeasuredResponses(
        IReadOnlyList<Position> sources, IReadOnlyList<float[][]> responses, int sampleRate, double delaySamples)
    {
        Require(sources.Count == responses.Count,
            $"There are {responses.Count} measurements for {sources.Count} sources; give one for each.");
        Require(sources.Count >= MinDirections,
            $"The responses cover {sources.Count} directions; measure at least {MinDirections}.");
        Require(sources.All(source => double.IsFinite(source.Length) && source.Length > 0),
            $"A source of the responses has no direction; give each a position away from the origin.");
        Require(sampleRate is >= MinSampleRate and <= MaxSampleRate,
            $"The responses' rate is {sampleRate} Hz; measure at {MinSampleRate} to {MaxSampleRate} Hz.");
        (Microphones, int taps) = (responses[0].Length, responses[0].FirstOrDefault()?.Length ?? 0);
        Require(taps > 0 && responses.All(set => set.Length == Microphones && set.All(one => one.Length == taps)),
            $"The responses are empty or differ in number or length; give equally many of one length.");
        Require(delaySamples >= 0 && delaySamples < taps,
            $"The responses' delay is {delaySamples} samples, outside their length of {taps}; correct it.");

        int first = Math.Max(0, (int)(delaySamples - (BeforeSeconds * sampleRate)));
        Range kept = first..Math.Min(taps, (int)(delaySamples + (AfterSeconds * sampleRate)));
        (SampleRate, DelaySamples) = (sampleRate, delaySamples - first);
        Directions = [.. sources.Select(Direction.Towards)];
        _responses = [.. responses.Select(set => Cut(set, kept))];
        for (int microphone = 0; microphone < Microphones; microphone++)
        {
            double whole = responses.Sum(set => TensorPrimitives.SumOfSquares<float>(set[microphone]));
            double near = _responses.Sum(set => TensorPrimitives.SumOfSquares<float>(set[microphone]));
            Require(double.IsFinite(whole), $"The responses of microphone {microphone + 1} are not all numbers.");
            Require(whole > 0, $"The responses of microphone {microphone + 1} are silent; measure it again.");
            Require(near > 0.1 * whole,
                $"Microphone {microphone + 1} has little sound near the delay of {delaySamples} samples; correct it.");
        }
    }

    private MeasuredResponses(MeasuredResponses other, IEnumerable<Direction> directions, AudioBuffer[] responses)
    {
        (SampleRate, DelaySamples, Microphones) = (other.SampleRate, other.DelaySamples, responses[0].Channels);
        (Directions, _responses) = ([.. directions], responses);
        (Correction, Doubt) = (other.Correction, other.Doubt);
    }

    /// <summary>How many microphones were measured.</summary>
    public int Microphones { get; }

    /// <summary>The rate of the responses.</summary>
    public int SampleRate { get; }

    /// <summary>When the wave passes the origin in the part of the responses that is kept.</summary>
    internal double DelaySamples { get; }

    internal ImmutableArray<Direction> Directions { get; }

    /// <summary>
    /// What was wrong with the directions in their file and has been put right, in sentences for the user.
    /// </summary>
    internal string? Correction { get; set; }

    /// <summary>What seems wrong with them and could not be put right, in the same form.</summary>
    internal string? Doubt { get; set; }

    /// <summary>The share of all directions that lie near a measured one.</summary>
    internal double Coverage => SphereGrid.Fibonacci(500).Average(direction => Covers(direction) ? 1 : 0);

    /// <summary>Microphones × taps. Not to be written to.</summary>
    internal AudioBuffer this[int measurement] => _responses[measurement];

    internal bool Covers(Direction direction) =>
        Directions.Max(direction.Cosine) >= double.CosPi(CoveredDegrees / 180);

    internal MeasuredResponses Turned(Rotation rotation) =>
        new(this, Directions.Select(direction => rotation.Apply(direction)), _responses);

    /// <summary>The responses of some microphones, in a new order.</summary>
    internal MeasuredResponses Select(IReadOnlyList<int> microphones) => new(
        this, Directions, [.. _responses.Select(set => Cut([.. microphones.Select(one => set[one].ToArray())], ..))]);

    private static AudioBuffer Cut(float[][] responses, Range taps)
    {
        var cut = new AudioBuffer(responses.Length, taps.GetOffsetAndLength(responses[0].Length).Length);
        for (int microphone = 0; microphone < responses.Length; microphone++)
        {
            responses[microphone].AsSpan(taps).CopyTo(cut[microphone]);
        }

        return cut;
    }
}
