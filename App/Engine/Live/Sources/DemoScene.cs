using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>A trio in a small room, simulated for any rig. It is the same every time.</summary>
public static class DemoScene
{
    public const int SampleRate = 48_000;
    public const double Seconds = 12;

    public const string Description =
        "A guitar walks once round you, from the front to the left. From 4 s a voice sings at the front right, " +
        "and from 7 s a shaker passes overhead from right to left.";

    private const float PeakLevel = 0.3f;

    /// <summary>About 70 dB below the music, like good capsules.</summary>
    private const float NoiseLevel = 3e-5f;

    private static readonly Position Listener = new(3.6, 2.9, 1.4);

    /// <summary>Where the guitar is at a time in seconds.</summary>
    internal static Direction GuitarAt(double seconds) => Direction.FromDegrees(360 * seconds / Seconds, 0);

    /// <summary>What the rig's microphones hear.</summary>
    public static AudioBuffer Record(Rig rig)
    {
        var band = new DemoBand(SampleRate, Seconds);
        var room = new Shoebox(new Position(7.5, 6.2, 3.4), ReverberationSeconds: 0.25) { Irregularity = 0.6 };
        AudioBuffer microphones = new Scene(room, Listener,
        [
            Moving(band.Guitar(), time => GuitarAt(time).At(1.2)),
            new SoundSource(band.Voice(fromSeconds: 4), Listener + Direction.FromDegrees(-40, 10).At(1.5)),
            Moving(band.Shaker(fromSeconds: 7), time => new Position(0.2, 0.7 * (Math.Max(time, 7) - 9), 1.1)),
        ]).Record(rig, SampleRate).Microphones;

        float gain = PeakLevel / Math.Abs(TensorPrimitives.MaxMagnitude<float>(microphones.All));
        var random = new Random(0);
        foreach (ref float sample in microphones.All)
        {
            sample = (gain * sample) + (NoiseLevel * (random.NextSingle() - 0.5f));
        }

        return microphones;
    }

    /// <summary>Its reflections come from beside the listener, so that they favour no part of its way.</summary>
    private static SoundSource Moving(float[] signal, Func<double, Position> offset) =>
        new(signal, Listener + new Position(0.3, 0.2, 0.3), time => Listener + offset(time));
}
