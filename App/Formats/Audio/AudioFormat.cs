namespace RealtimeEncoder.Formats.Audio;

/// <summary>How a sample is stored. All are little-endian, and only <see cref="Pcm8"/> is unsigned.</summary>
public enum SampleFormat
{
    Float32,
    Float64,
    Pcm8,
    Pcm16,
    Pcm24,
    Pcm32,
}

public readonly record struct AudioFormat(int SampleRate, int Channels, SampleFormat Samples = SampleFormat.Float32)
{
    /// <summary>The loudspeakers of a written file's channels, as WAV numbers them; 0 for none.</summary>
    public uint ChannelMask { get; init; }

    public bool IsFloat => Samples is SampleFormat.Float32 or SampleFormat.Float64;

    public int SampleBytes => Samples switch
    {
        SampleFormat.Pcm8 => 1,
        SampleFormat.Pcm16 => 2,
        SampleFormat.Pcm24 => 3,
        SampleFormat.Float64 => 8,
        _ => 4,
    };

    public int FrameBytes => SampleBytes * Channels;
}
