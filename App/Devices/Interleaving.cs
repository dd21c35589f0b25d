namespace RealtimeEncoder.Devices;

/// <summary>Moves one channel, counted from 0, out of or into interleaved frames.</summary>
public static class Interleaving
{
    public static void Extract(ReadOnlySpan<float> interleaved, int channels, int channel, Span<float> samples)
    {
        for (int frame = 0; frame < samples.Length; frame++)
        {
            samples[frame] = interleaved[(frame * channels) + channel];
        }
    }

    public static void Insert(ReadOnlySpan<float> samples, int channels, int channel, Span<float> interleaved)
    {
        for (int frame = 0; frame < samples.Length; frame++)
        {
            interleaved[(frame * channels) + channel] = samples[frame];
        }
    }
}
