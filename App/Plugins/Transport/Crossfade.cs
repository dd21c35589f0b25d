using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Plugins.Transport;

/// <summary>A straight-line fade between two signals, which can turn round on its way.</summary>
internal sealed class Crossfade(int fadeSamples)
{
    private int _progress;

    /// <summary>Only the second signal is heard.</summary>
    public bool IsIn => Volatile.Read(ref _progress) == fadeSamples;

    /// <summary>Only the first signal is heard.</summary>
    public bool IsOut => Volatile.Read(ref _progress) == 0;

    public void Jump(bool fadedIn) => _progress = fadedIn ? fadeSamples : 0;

    /// <summary>Leaves the mixture in <paramref name="second"/>.</summary>
    public void Process(AudioBuffer first, AudioBuffer second, bool fadeIn, int frames)
    {
        if (fadeIn && IsIn)
        {
            return;
        }

        if (!fadeIn && IsOut)
        {
            WetChannels.Copy(first, second, frames);
            return;
        }

        int step = fadeIn ? 1 : -1;
        for (int channel = 0; channel < second.Channels; channel++)
        {
            ReadOnlySpan<float> from = first[channel];
            Span<float> to = second[channel];
            for (int frame = 0; frame < frames; frame++)
            {
                float share = (float)Math.Clamp(_progress + (step * (frame + 1)), 0, fadeSamples) / fadeSamples;
                to[frame] = (from[frame] * (1 - share)) + (to[frame] * share);
            }
        }

        Volatile.Write(ref _progress, Math.Clamp(_progress + (step * frames), 0, fadeSamples));
    }
}
