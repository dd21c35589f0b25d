using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Formats.Audio.Wave;

internal sealed class WaveReader : AudioReader
{
    private readonly Stream _stream;
    private readonly WaveLayout _layout;
    private readonly byte[] _block;

    public WaveReader(Stream stream, string path)
    {
        (_stream, _layout) = (stream, new WaveLayout(stream, path));
        _block = new byte[Math.Min(BlockFrames, _layout.Frames) * _layout.Format.FrameBytes];
        (SampleRate, Channels, Frames) = (_layout.Format.SampleRate, _layout.Format.Channels, _layout.Frames);
        (IsFuMa, Paths) = (_layout.IsFuMa, [path]);
        AudioMetadata broadcast = BextChunk.Read(_layout.Body("bext"), new AudioMetadata());
        Metadata = IXmlChunk.Read(_layout.Body("iXML"), broadcast, Channels) with
        {
            Markers = MarkerChunks.Read(_layout.Body("cue "), _layout.Body("adtl")),
        };
        if (_layout.IsUnfinished)
        {
            Warnings = [$"'{path}' was not closed properly or is cut short; all {Frames} samples in it are used."];
        }
    }

    public override void Dispose() => _stream.Dispose();

    protected override void ReadFrames(long firstFrame, Span<float> interleaved)
    {
        AudioFormat format = _layout.Format;
        Span<byte> bytes = _block.AsSpan(0, interleaved.Length * format.SampleBytes);
        if (_stream.ReadAt(_layout.DataOffset + (firstFrame * format.FrameBytes), bytes) < bytes.Length)
        {
            throw new IOException($"'{Paths[0]}' became shorter while it was read; try again once it is complete.");
        }

        SampleCodec.Decode(bytes, format.Samples, interleaved);
    }
}
