using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>A point source.</summary>
/// <param name="Signal">Its pressure at 1 m.</param>
/// <param name="Place">Where it stands in the room. A moving source's reflections come from here.</param>
/// <param name="Path">Where its direct sound comes from at a time in seconds, if it moves.</param>
internal sealed record SoundSource(float[] Signal, Position Place, Func<double, Position>? Path = null)
{
    /// <summary>
    /// Colours the reflections against the direct sound, as a source's directivity and soft walls do. Without it the
    /// source is omnidirectional and the walls treat all frequencies alike.
    /// </summary>
    public Shelf? ReflectionColour { get; init; }
}

/// <summary>What a rig records, and the AmbiX that it ought to give, aligned to the sample.</summary>
internal sealed record SceneRecording(AudioBuffer Microphones, AudioBuffer Ambisonics);

/// <summary>Sources in a room, around a rig whose origin is at <paramref name="Listener"/>.</summary>
internal sealed record Scene(Shoebox Room, Position Listener, IReadOnlyList<SoundSource> Sources)
{
    /// <summary>The dense tail of an image-source response piles up at 0 Hz, which no real room does.</summary>
    private const double HighPassHz = 60;

    /// <summary>A moving source is cross-faded between places this far apart in time.</summary>
    private const double MoveSeconds = 0.016;

    /// <summary>Turns room and sources about the rig, which stays still.</summary>
    public Rotation Turn { get; init; } = Rotation.Identity;

    /// <summary>A signal that arrives from all sides at once, as rain or a crowd does.</summary>
    public float[]? Ambience { get; init; }

    /// <summary>The order of the true harmonics that are recorded.</summary>
    public AmbisonicOrder Order { get; init; } = AmbisonicOrder.Second;

    /// <summary>Records the scene for as long as its longest signal lasts.</summary>
    public SceneRecording Record(Rig rig, int sampleRate)
    {
        var response = new RigResponse(rig, sampleRate, Order);
        var mix = new AudioBuffer(response.Channels, Sources.Max(source => source.Signal.Length));
        foreach (SoundSource source in Sources)
        {
            float[] signal = HighPassed(source.Signal, sampleRate);
            List<ImageSource> images = [.. Room.Reflections(source.Place, Listener)
                .Select(image => image with { Offset = Turn.Apply(image.Offset) })];
            if (source.Path is null)
            {
                AddDirect(signal, 0, source.Place, response, mix);
            }
            else
            {
                AddMoving(signal, source.Path, response, sampleRate, mix);
            }

            if (images.Count > 0)
            {
                Convolution.Add(
                    source.ReflectionColour?.Apply(signal, sampleRate) ?? signal, response.Render(images), mix);
            }
        }

        if (Ambience is not null)
        {
            Convolution.Add(HighPassed(Ambience, sampleRate), response.Render(Scatterers()), mix);
        }

        return new(mix.Copy(..rig.Microphones.Length, ..), mix.Copy(rig.Microphones.Length.., ..));
    }

    private static float[] HighPassed(float[] signal, int sampleRate)
    {
        var filter = Biquad.HighPass(HighPassHz, sampleRate);
        float[] result = new float[signal.Length];
        for (int index = 0; index < signal.Length; index++)
        {
            double high = filter.Next(signal[index]);
            filter.Settle();

            // Subnormal numbers, which the decay into silence would reach, are slow to convolve.
            result[index] = Math.Abs(high) < 1e-20 ? 0 : (float)high;
        }

        return result;
    }

    /// <summary>
    /// Equally loud arrivals from random directions over a third of a second, with unit power in all.
    /// </summary>
    private ImageSource[] Scatterers()
    {
        const int Count = 2000;
        var random = new Random(Room.Seed);
        return [.. Enumerable.Range(0, Count).Select(_ => random.Between(3, 120)).Select(metres => new ImageSource(
            Turn.Apply(random.AnyDirection().At(metres)), (random.Chance(0.5) ? 1 : -1) * metres / Math.Sqrt(Count)))];
    }

    private void AddDirect(float[] piece, int start, Position place, RigResponse response, AudioBuffer mix)
    {
        AudioBuffer taps = response.Render([new ImageSource(Turn.Apply(place - Listener), 1)]);
        for (int channel = 0; channel < mix.Channels; channel++)
        {
            AddSparse(piece, taps[channel], mix[channel][start..]);
        }
    }

    private void AddMoving(
        float[] signal, Func<double, Position> path, RigResponse response, int sampleRate, AudioBuffer mix)
    {
        int hop = (int)(MoveSeconds * sampleRate);
        for (int centre = 0; centre < signal.Length + hop; centre += hop)
        {
            int start = Math.Max(0, centre - hop);
            float[] piece = signal[start..Math.Min(signal.Length, centre + hop)];
            for (int index = 0; index < piece.Length; index++)
            {
                piece[index] *= 1 - ((float)Math.Abs(start + index - centre) / hop);
            }

            AddDirect(piece, start, path((double)centre / sampleRate), response, mix);
        }
    }

    /// <summary>Convolves directly, which is quickest for a response that is mostly zeros.</summary>
    private static void AddSparse(ReadOnlySpan<float> piece, ReadOnlySpan<float> taps, Span<float> mix)
    {
        for (int delay = 0; delay < Math.Min(taps.Length, mix.Length); delay++)
        {
            if (taps[delay] != 0)
            {
                Span<float> target = mix.Slice(delay, Math.Min(piece.Length, mix.Length - delay));
                TensorPrimitives.MultiplyAdd(piece[..target.Length], taps[delay], target, target);
            }
        }
    }
}
