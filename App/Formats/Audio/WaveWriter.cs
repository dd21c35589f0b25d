using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio.Wave;

namespace RealtimeEncoder.Formats.Audio;

/// <summary>
/// Writes Broadcast WAV, which turns into RF64 when it outgrows 32-bit sizes. All metadata but the markers stands
/// before the audio, so after <see cref="RefreshHeader"/> the file is valid as it is. Writing and refreshing allocate
/// nothing. One thread at a time.
/// </summary>
public sealed class WaveWriter : ISampleWriter
{
    public const long DefaultRf64ThresholdBytes = uint.MaxValue;

    private const int BlockFrames = 4096;

    private readonly Stream _stream;
    private readonly WaveSizes _sizes;
    private readonly int _metadataOffset;
    private readonly long _rf64ThresholdBytes;
    private readonly List<Marker> _markers;
    private readonly float[] _samples;
    private readonly byte[] _bytes;
    private bool _isRf64;

    /// <param name="stream">Empty and seekable. It stays the caller's, to sync and to close.</param>
    /// <param name="format">32-bit float or 24-bit PCM.</param>
    /// <param name="metadata">For the bext, iXML and cue chunks.</param>
    /// <param name="rf64ThresholdBytes">A longer file becomes RF64.</param>
    /// <param name="isFuMa">Whether to declare the channels Furse-Malham B-format, as an .amb file does.</param>
    /// <param name="spareMetadataBytes">An even number of bytes by which <see cref="Restamp"/> may add to it.</param>
    public WaveWriter(
        Stream stream,
        AudioFormat format,
        AudioMetadata? metadata = null,
        long rf64ThresholdBytes = DefaultRf64ThresholdBytes,
        bool isFuMa = false,
        int spareMetadataBytes = 0)
    {
        if (format.Samples is not (SampleFormat.Float32 or SampleFormat.Pcm24 or SampleFormat.Pcm16))
        {
            throw new ArgumentException("Only 32-bit float and PCM of 24 or 16 bits are written.", nameof(format));
        }

        metadata ??= new AudioMetadata();
        (_stream, Format, _markers) = (stream, format, [.. metadata.Markers]);
        _rf64ThresholdBytes = Math.Min(rf64ThresholdBytes, DefaultRf64ThresholdBytes);
        _samples = new float[BlockFrames * format.Channels];
        _bytes = new byte[BlockFrames * format.FrameBytes];

        byte[] start =
        [
            .. "WAVE"u8,
            .. Riff.Chunk("JUNK"u8, new byte[Riff.Ds64Bytes]),
            .. FormatChunk.Write(format, isFuMa),
            .. Riff.Chunk("fact"u8, new byte[sizeof(uint)]),
        ];
        byte[] header = Riff.Chunk(
            "RIFF"u8,
            [
                .. start,
                .. BextChunk.Write(metadata, format),
                .. IXmlChunk.Write(metadata, format, spareMetadataBytes),
                .. Riff.Chunk("data"u8, []),
            ]);
        _metadataOffset = Riff.ChunkHeaderBytes + start.Length;
        _sizes = new WaveSizes(stream, header.Length, _metadataOffset - sizeof(uint), format.FrameBytes);
        stream.Write(header);
    }

    public AudioFormat Format { get; }

    /// <summary>The frames that have reached the stream whole.</summary>
    public long Frames { get; private set; }

    /// <summary>The size of the file so far, without the markers that <see cref="Finish"/> adds.</summary>
    public long LengthBytes => _sizes.DataOffset + (Frames * Format.FrameBytes);

    public long ClippedSamples { get; private set; }

    public void Write(ReadOnlySpan<float> interleaved)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(interleaved.Length % Format.Channels, 0);
        for (int at = 0; at < interleaved.Length; at += _samples.Length)
        {
            ReadOnlySpan<float> block = interleaved.Slice(at, Math.Min(_samples.Length, interleaved.Length - at));
            ClippedSamples += SampleCodec.Encode(block, Format.Samples, _bytes);
            _stream.Position = LengthBytes;
            _stream.Write(_bytes.AsSpan(0, block.Length * Format.SampleBytes));
            Frames += block.Length / Format.Channels;
        }
    }

    /// <summary>Writes the buffer's first channels, as many as the file has.</summary>
    public void Write(AudioBuffer buffer, int offset, int frames)
    {
        for (int done = 0, channels = Format.Channels; done < frames; done += BlockFrames)
        {
            int count = Math.Min(BlockFrames, frames - done);
            for (int channel = 0; channel < channels; channel++)
            {
                ReadOnlySpan<float> source = buffer[channel].Slice(offset + done, count);
                for (int frame = 0; frame < source.Length; frame++)
                {
                    _samples[(frame * channels) + channel] = source[frame];
                }
            }

            Write(_samples.AsSpan(0, count * channels));
        }
    }

    public void AddMarker(long frame, string label) => _markers.Add(new Marker(frame, label));

    /// <summary>Replaces the bext and iXML chunks in one write that moves no audio.</summary>
    public void Restamp(AudioMetadata metadata)
    {
        byte[] broadcast = BextChunk.Write(metadata, Format);
        long room = _sizes.DataOffset - Riff.ChunkHeaderBytes - _metadataOffset - broadcast.Length;
        int spare = (int)room - IXmlChunk.Write(metadata, Format, 0).Length;
        ArgumentOutOfRangeException.ThrowIfNegative(spare, nameof(metadata));
        _stream.Position = _metadataOffset;
        _stream.Write([.. broadcast, .. IXmlChunk.Write(metadata, Format, spare)]);
    }

    /// <summary>Makes the header state every frame written so far.</summary>
    public void RefreshHeader() => WriteSizes(LengthBytes);

    /// <summary>Completes the file. On a full disk it still leaves a valid one, without the markers.</summary>
    /// <param name="frames">Cuts the audio to this length, so that the files of a take can be made equal.</param>
    public void Finish(long? frames = null)
    {
        Frames = Math.Clamp(frames ?? Frames, 0, Frames);
        WriteSizes(LengthBytes);
        _stream.SetLength(LengthBytes);

        byte[] trailer = [.. new byte[LengthBytes % 2], .. MarkerChunks.Write(_markers.Where(m => m.Frame <= Frames))];
        try
        {
            _stream.Position = LengthBytes;
            _stream.Write(trailer);
        }
        catch (IOException)
        {
            _stream.SetLength(LengthBytes);
            return;
        }

        WriteSizes(LengthBytes + trailer.Length);
    }

    void ISampleWriter.Finish() => Finish();

    private void WriteSizes(long fileBytes)
    {
        _isRf64 |= fileBytes > _rf64ThresholdBytes;
        _sizes.Write(Frames, fileBytes, _isRf64);
        _stream.Flush();
    }
}
