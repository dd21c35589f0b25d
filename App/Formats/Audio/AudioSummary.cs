using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats.Audio;

/// <summary>What tells whether two files belong to one recording.</summary>
/// <param name="StartSamples">The time stamp, if the file has one.</param>
public sealed record AudioSummary(string Path, int SampleRate, int Channels, long Frames, long? StartSamples)
{
    /// <summary>Whether the file says that it is.</summary>
    public bool IsAmbisonics { get; private init; }

    /// <summary>Null if the file cannot be read. Whoever needs its audio will learn why.</summary>
    public static AudioSummary? Of(string path)
    {
        try
        {
            using var reader = AudioReader.Open(path);
            return new(path, reader.SampleRate, reader.Channels, reader.Frames, reader.Metadata.TimeReferenceSamples)
            {
                IsAmbisonics = reader.Convention is not null || reader.Metadata.TrackNames is ["ACN0 W", ..],
            };
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Whether the time stamps say that this file begins where another ends, even across midnight.</summary>
    public bool Follows(AudioSummary earlier) =>
        (SampleRate, Channels) == (earlier.SampleRate, earlier.Channels) && earlier.Frames > 1
        && (earlier.StartSamples + earlier.Frames - StartSamples) % (86_400L * SampleRate) is >= -1 and <= 1;

    public bool RunsBeside(AudioSummary other) =>
        (SampleRate, Frames, StartSamples) == (other.SampleRate, other.Frames, other.StartSamples);
}
