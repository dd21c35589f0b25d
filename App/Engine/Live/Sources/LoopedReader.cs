using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>Repeats another reader, which it owns.</summary>
internal sealed class LoopedReader : AudioReader
{
    /// <summary>Over a year at 192 kHz, and small enough to be multiplied by a sample rate.</summary>
    private const long Endless = 1L << 43;

    private readonly AudioReader _once;

    public LoopedReader(AudioReader once) => (_once, Paths, SampleRate, Channels, Frames) =
        (once, once.Paths, once.SampleRate, once.Channels, once.Frames > 0 ? Endless : 0);

    public override void Dispose() => _once.Dispose();

    protected override void ReadFrames(long firstFrame, Span<float> interleaved)
    {
        for (int done = 0; done * Channels < interleaved.Length; done += _once.Read(interleaved[(done * Channels)..]))
        {
            _once.Position = (firstFrame + done) % _once.Frames;
        }
    }
}
