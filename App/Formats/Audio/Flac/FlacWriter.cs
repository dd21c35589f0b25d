using System.Numerics;
using System.Security.Cryptography;
using static System.FormattableString;

namespace RealtimeEncoder.Formats.Audio.Flac;

/// <summary>Writes FLAC (RFC 9639) of 16 or 24 bits, with each channel coded by itself.</summary>
internal sealed class FlacWriter : ISampleWriter, IDisposable
{
    public const int MaxChannels = 8;

    private const int BlockFrames = 4096;
    private const int StreamInfoBytes = 34, CommentBlock = 4, LastBlock = 0x80;

    /// <summary>The rates that a frame's header has a code for, from code 1.</summary>
    private static readonly int[] CodedRates =
        [88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000, 96_000];

    private readonly Stream _stream;
    private readonly AudioFormat _format;
    private readonly int[][] _channels;
    private readonly byte[] _bytes;
    private readonly FlacBitWriter _bits;
    private readonly FlacSubframeEncoder _subframes;

    /// <summary>The format's checksum of the samples, and no matter of security.</summary>
    private readonly IncrementalHash _signature = IncrementalHash.CreateHash(HashAlgorithmName.MD5);

    private long _frames;
    private int _filled;

    /// <param name="stream">Empty and seekable. It stays the caller's.</param>
    public FlacWriter(Stream stream, AudioFormat format, AudioMetadata metadata)
    {
        (_stream, _format) = (stream, format);
        _channels = [.. Enumerable.Range(0, format.Channels).Select(_ => new int[BlockFrames])];
        _bytes = new byte[BlockFrames * format.FrameBytes];
        _bits = new FlacBitWriter(_bytes.Length + 64);
        _subframes = new FlacSubframeEncoder(BlockFrames, SampleBits);

        string mask = Invariant($"0x{format.ChannelMask:X4}");
        byte[] tags = VorbisComments.Write(metadata, format.SampleRate, ("WAVEFORMATEXTENSIBLE_CHANNEL_MASK", mask));
        stream.Write([.. "fLaC"u8, 0, 0, 0, StreamInfoBytes, .. new byte[StreamInfoBytes]]);
        _bits.Write(LastBlock | CommentBlock, 8);
        _bits.Write(tags.Length, 24);
        stream.Write([.. _bits.Bytes, .. tags]);
    }

    public long ClippedSamples { get; private set; }

    private int SampleBits => 8 * _format.SampleBytes;

    public void Write(ReadOnlySpan<float> interleaved)
    {
        while (!interleaved.IsEmpty)
        {
            int frames = Math.Min(interleaved.Length / _channels.Length, BlockFrames - _filled);
            ReadOnlySpan<float> part = interleaved[..(frames * _channels.Length)];
            ClippedSamples += SampleCodec.Encode(part, _format.Samples, _bytes);
            _signature.AppendData(_bytes, 0, frames * _format.FrameBytes);
            for (int frame = 0, at = 0, bits = SampleBits; frame < frames; frame++)
            {
                foreach (int[] channel in _channels)
                {
                    channel[_filled + frame] = SampleCodec.Quantise(part[at++], bits);
                }
            }

            _filled += frames;
            interleaved = interleaved[part.Length..];
            if (_filled == BlockFrames)
            {
                WriteFrame();
            }
        }
    }

    public void Finish()
    {
        if (_filled > 0)
        {
            WriteFrame();
        }

        // The least and most samples in a frame, and its least and most bytes, which may be left unknown.
        _bits.Clear();
        _bits.Write((BlockFrames << 16) | BlockFrames, 32);
        _bits.Write(0, 48);
        _bits.Write(_format.SampleRate, 20);
        _bits.Write(_format.Channels - 1, 3);
        _bits.Write(SampleBits - 1, 5);
        _bits.Write(_frames, 36);
        _stream.Position = 8;
        _stream.Write([.. _bits.Bytes, .. _signature.GetHashAndReset()]);
    }

    public void Dispose() => _signature.Dispose();

    private void WriteFrame()
    {
        const int SyncWithFixedBlocks = 0xFFF8, LengthFollows = 7;
        _bits.Clear();
        _bits.Write(SyncWithFixedBlocks, 16);
        _bits.Write(LengthFollows, 4);
        _bits.Write(CodedRates.IndexOf(_format.SampleRate) + 1, 4);
        _bits.Write(_format.Channels - 1, 4);
        _bits.Write(SampleBits == 16 ? 0b1000 : 0b1100, 4);
        WriteFrameNumber((uint)(_frames / BlockFrames));
        _bits.Write(_filled - 1, 16);
        _bits.Write(FlacCrc.OfHeader(_bits.Bytes), 8);
        foreach (int[] channel in _channels)
        {
            _subframes.Write(channel.AsSpan(0, _filled), _bits);
        }

        _bits.PadToByte();
        _bits.Write(FlacCrc.OfFrame(_bits.Bytes), 16);
        _stream.Write(_bits.Bytes);
        (_frames, _filled) = (_frames + _filled, 0);
    }

    /// <summary>Coded like a character in UTF-8, where n bytes hold 5n + 1 bits.</summary>
    private void WriteFrameNumber(uint number)
    {
        int following = number < 0x80 ? 0 : (BitOperations.Log2(number) - 1) / 5;
        _bits.Write((following == 0 ? 0 : 0xFF80L >> following) | (number >> (6 * following)), 8);
        while (following-- > 0)
        {
            _bits.Write(0x80 | ((number >> (6 * following)) & 0x3F), 8);
        }
    }
}
