namespace RealtimeEncoder.Formats.Audio;

/// <summary>Streams samples into an audio file.</summary>
internal interface ISampleWriter
{
    /// <summary>The samples that were beyond full scale in a file of integers.</summary>
    long ClippedSamples { get; }

    void Write(ReadOnlySpan<float> interleaved);

    /// <summary>Completes the file.</summary>
    void Finish();
}
