using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Training.Data;

/// <summary>
/// What the sources of training scenes play: mostly speech, and also music, noise, claps and silence.
/// </summary>
internal sealed class SourceSignals(AudioLibrary audio, AudioLibrary? music, int samples)
{
    private const int Rate = Spectra.SampleRate;

    public float[] Speech(Random random) => audio.Excerpt(random, samples, Rate);

    public float[] Any(Random random)
    {
        float[] signal = random.Next(20) switch
        {
            0 => random.Noise(samples),
            1 => Claps(random),
            < 9 => (music ?? audio).Excerpt(random, samples, Rate),
            _ => Speech(random),
        };
        if (random.Chance(0.2))
        {
            // A source that starts late or stops early.
            int edge = random.Next(samples / 4, 3 * samples / 4), fade = Rate / 100, side = random.Chance(0.5) ? 1 : -1;
            for (int index = 0; index < samples; index++)
            {
                signal[index] *= Math.Clamp((float)side * (index - edge) / fade, 0, 1);
            }
        }

        return signal;
    }

    private float[] Claps(Random random)
    {
        float[] signal = random.Noise(samples);
        double decay = Math.Exp(-1 / (Rate * random.Between(0.002, 0.03))), envelope = 0;
        for (int index = 0, next = random.Next(samples / 4); index < samples; index++)
        {
            (envelope, next) = index == next ? (1, next + random.Next(Rate / 8, Rate)) : (envelope * decay, next);
            signal[index] *= envelope < 1e-6 ? 0 : (float)envelope;
        }

        return signal;
    }
}
