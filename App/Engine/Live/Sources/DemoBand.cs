using System.Numerics.Tensors;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>Synthesises the demo's three players, so that the program carries no recordings.</summary>
internal sealed class DemoBand(int sampleRate, double seconds)
{
    private const double QuaverSeconds = 0.25;

    /// <summary>The last second is left for the sound to die away, so that the scene loops cleanly.</summary>
    private const double RestSeconds = 1;

    /// <summary>MIDI notes, a bar of eight quavers each: A minor, F, C, G, F, A minor.</summary>
    private static readonly int[][] Chords =
    [
        [45, 52, 57, 60, 64], [41, 48, 57, 60, 65], [48, 55, 60, 64, 67],
        [43, 50, 59, 62, 67], [41, 48, 57, 60, 65], [45, 52, 57, 60, 64],
    ];

    private static readonly int[] Picking = [0, 2, 3, 4, 1, 3, 4, 3];

    /// <summary>MIDI notes of one second each.</summary>
    private static readonly int[] Melody = [64, 67, 62, 59, 60, 65, 64];

    /// <summary>The formants of "ah" and "oh".</summary>
    private static readonly (double Hz, double WidthHz, double Gain)[][] Vowels =
    [
        [(800, 110, 1), (1150, 130, 0.6), (2800, 200, 0.2), (3500, 250, 0.08)],
        [(450, 100, 1), (800, 110, 0.5), (2830, 200, 0.1), (3500, 250, 0.04)],
    ];

    private readonly Random _random = new(1);

    /// <summary>Plucked strings after Karplus and Strong: a burst of noise in a loop that dulls it.</summary>
    public float[] Guitar()
    {
        float[] signal = Silence();
        for (int quaver = 0; quaver * QuaverSeconds < seconds - RestSeconds; quaver++)
        {
            int note = Chords[quaver / Picking.Length % Chords.Length][Picking[quaver % Picking.Length]];
            float[] loop =
                [.. Enumerable.Range(0, (int)Math.Round((sampleRate / Hertz(note)) + 0.5)).Select(_ => Noise())];
            TensorPrimitives.Subtract(loop, loop.Average(), loop);
            Span<float> ringing = signal.AsSpan(Sample(quaver * QuaverSeconds), Sample(RestSeconds));
            float body = 0;
            for (int index = 0; index < ringing.Length; index++)
            {
                ref float tap = ref loop[index % loop.Length];
                body += 0.2f * (tap - body);
                ringing[index] += body * (1 - ((float)index / ringing.Length));
                tap = 0.498f * (tap + loop[(index + 1) % loop.Length]);
            }
        }

        return Levelled(signal, rms: 0.1f);
    }

    /// <summary>Harmonics with vibrato under the formants of a vowel.</summary>
    public float[] Voice(double fromSeconds)
    {
        float[] signal = Silence();
        for (int note = 0; note < Melody.Length && fromSeconds + note + 1 <= seconds - RestSeconds; note++)
        {
            double pitchHz = Hertz(Melody[note]), phase = 0;
            double[] gains = [.. Enumerable.Range(1, (int)(5000 / pitchHz))
                .Select(harmonic => (0.25 / harmonic) + Resonance(note % Vowels.Length, harmonic * pitchHz))];
            Span<float> sung = signal.AsSpan(Sample(fromSeconds + note), sampleRate);
            for (int index = 0; index < sung.Length; index++)
            {
                double time = (double)index / sampleRate, sum = 0;
                phase += pitchHz * (1 + (0.015 * time * double.SinPi(11 * time))) / sampleRate;
                for (int harmonic = 1; harmonic <= gains.Length; harmonic++)
                {
                    sum += gains[harmonic - 1] * double.SinPi(2 * harmonic * phase);
                }

                sung[index] = (float)(sum * Math.Min(1, 8 * Math.Min(time, 1 - time)));
            }
        }

        return Levelled(signal, rms: 0.07f);
    }

    /// <summary>Bright bursts of noise on the semiquavers.</summary>
    public float[] Shaker(double fromSeconds)
    {
        float[] signal = Silence();
        int stroke = Sample(QuaverSeconds / 2);
        float previous = 0, smooth = 0;
        for (int index = Sample(fromSeconds); index < Sample(seconds - RestSeconds); index++)
        {
            float time = (float)(index % stroke) / stroke, accent = index / stroke % 2 == 0 ? 1 : 0.5f;
            smooth += 0.4f * (Noise() - smooth);
            signal[index] = (smooth - previous) * accent * time * MathF.Exp(-9 * time);
            previous = smooth;
        }

        return Levelled(signal, rms: 0.025f);
    }

    private static double Resonance(int vowel, double hz) =>
        Vowels[vowel].Sum(formant => formant.Gain / (1 + Math.Pow((hz - formant.Hz) / formant.WidthHz, 2)));

    private static double Hertz(int midiNote) => 440 * Math.Pow(2, (midiNote - 69) / 12.0);

    private static float[] Levelled(float[] signal, float rms)
    {
        TensorPrimitives.Multiply(signal, rms * MathF.Sqrt(signal.Length) / TensorPrimitives.Norm(signal), signal);
        return signal;
    }

    private int Sample(double time) => (int)(time * sampleRate);

    private float[] Silence() => new float[Sample(seconds)];

    private float Noise() => _random.NextSingle() - 0.5f;
}
