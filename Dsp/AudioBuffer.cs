namespace RealtimeEncoder.Dsp;

/// <summary>Planar audio: channels of equal length in one allocation.</summary>
public sealed class AudioBuffer(int channels, int length)
{
    private readonly float[] _samples = new float[checked(channels * length)];

    /// <summary>How many channels it holds.</summary>
    public int Channels { get; } = channels;

    /// <summary>Samples per channel.</summary>
    public int Length { get; } = length;

    /// <summary>The samples of one channel, counted from 0.</summary>
    public Span<float> this[int channel] => _samples.AsSpan(channel * Length, Length);

    /// <summary>Every sample, one channel after the other.</summary>
    public Span<float> All => _samples;

    /// <summary>Fills every channel with silence.</summary>
    public void Clear() => Array.Clear(_samples);

    /// <summary>A copy of neighbouring channels over a stretch of time.</summary>
    public AudioBuffer Copy(Range channelRange, Range sampleRange)
    {
        (int first, int count) = channelRange.GetOffsetAndLength(Channels);
        var copy = new AudioBuffer(count, sampleRange.GetOffsetAndLength(Length).Length);
        for (int channel = 0; channel < count; channel++)
        {
            this[first + channel][sampleRange].CopyTo(copy[channel]);
        }

        return copy;
    }
}
