namespace RealtimeEncoder.Devices.Platform;

/// <summary>A capture or playback stream with an audio thread of its own.</summary>
internal interface ISystemStream : IDisposable
{
    int Channels { get; }

    int SampleRate { get; }

    int PeriodFrames { get; }

    /// <summary>How long a sample stays in the stream's buffer.</summary>
    int LatencySamples { get; }

    void Start(StreamClient client);
}

/// <summary>What a stream calls on its audio thread.</summary>
/// <param name="Exchange">Gets captured frames, or fills silent frames to play. They are interleaved.</param>
/// <param name="Xrun">Audio was lost, and the stream goes on.</param>
/// <param name="Lost">The device is gone.</param>
internal sealed record StreamClient(Action<Span<float>> Exchange, Action Xrun, Action Lost);
