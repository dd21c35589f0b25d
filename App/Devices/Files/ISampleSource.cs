namespace RealtimeEncoder.Devices.Files;

/// <summary>Microphone signals that exist already: a file, or a simulated scene.</summary>
public interface ISampleSource : IDisposable
{
    /// <summary>What to call the source in messages.</summary>
    string Name { get; }

    int SampleRate { get; }

    int Channels { get; }

    /// <summary>Fills the span with whole interleaved frames, and returns their number: 0 only at the end.</summary>
    int Read(Span<float> interleaved);
}
