using System.Buffers.Binary;
using NAudio.Dmo;
using NAudio.Wave;

namespace RealtimeEncoder.Formats.Audio.Wave;

/// <summary>The "fmt " chunk: WAVEFORMATEX, or WAVEFORMATEXTENSIBLE with its sub-format GUID.</summary>
/// <param name="ValidBits">How many bits of each sample are in use.</param>
/// <param name="ChannelMask">The loudspeakers that the channels are for, if any.</param>
internal sealed record FormatChunk(AudioFormat Audio, int ValidBits, bool IsExtensible, uint ChannelMask, bool IsFuMa)
{
    private const ushort Pcm = (ushort)WaveFormatEncoding.Pcm, IeeeFloat = (ushort)WaveFormatEncoding.IeeeFloat;
    private const ushort Extensible = (ushort)WaveFormatEncoding.Extensible;
    private const int ExtensibleBytes = 40, GuidOffset = 24;

    // A sub-format GUID is the format tag followed by one of these.
    private static readonly byte[] PlainGuidTail = AudioMediaSubtypes.MEDIASUBTYPE_PCM.ToByteArray()[2..];
    private static readonly byte[] FuMaGuidTail = new Guid("00000000-0721-11d3-8644-c8c1ca000000").ToByteArray()[2..];

    public static FormatChunk Read(ReadOnlySpan<byte> body, string path)
    {
        if (body.Length < 16)
        {
            throw AudioReader.Damaged(path, "its format chunk is cut short");
        }

        int tag = BitConverter.ToUInt16(body), channels = BitConverter.ToUInt16(body[2..]);
        int frameBytes = BitConverter.ToUInt16(body[12..]), bits = BitConverter.ToUInt16(body[14..]);
        uint sampleRate = BitConverter.ToUInt32(body[4..]);
        bool isExtensible = tag == Extensible && body.Length >= ExtensibleBytes;
        tag = isExtensible ? BitConverter.ToUInt16(body[GuidOffset..]) : tag;

        // The frame size tells the container: 20 bits stand in three bytes, and 24 may stand in four.
        int sampleBytes =
            Math.Max(channels > 0 && frameBytes % channels == 0 ? frameBytes / channels : 0, (bits + 7) / 8);
        bool? isFloat = tag is Pcm or IeeeFloat ? tag == IeeeFloat : null;
        return new FormatChunk(
            PcmReader.FormatOf(
                path, sampleRate, channels, sampleBytes, isFloat, $"{(WaveFormatEncoding)tag}, {bits} bits"),
            isExtensible ? BitConverter.ToUInt16(body[18..]) : bits,
            isExtensible,
            isExtensible ? BitConverter.ToUInt32(body[20..]) : 0,
            isExtensible && body[(GuidOffset + 2)..].StartsWith(FuMaGuidTail));
    }

    /// <summary>Always extensible, so that a channel mask of 0 can say that no channel is a loudspeaker's.</summary>
    public static byte[] Write(AudioFormat format, bool isFuMa)
    {
        Span<byte> body = stackalloc byte[ExtensibleBytes];
        BinaryPrimitives.WriteUInt16LittleEndian(body, Extensible);
        BinaryPrimitives.WriteUInt16LittleEndian(body[2..], (ushort)format.Channels);
        BinaryPrimitives.WriteInt32LittleEndian(body[4..], format.SampleRate);
        BinaryPrimitives.WriteInt32LittleEndian(body[8..], format.SampleRate * format.FrameBytes);
        BinaryPrimitives.WriteUInt16LittleEndian(body[12..], (ushort)format.FrameBytes);
        BinaryPrimitives.WriteUInt16LittleEndian(body[14..], (ushort)(8 * format.SampleBytes));
        BinaryPrimitives.WriteUInt16LittleEndian(body[16..], ExtensibleBytes - 18);
        BinaryPrimitives.WriteUInt16LittleEndian(body[18..], (ushort)(8 * format.SampleBytes));
        BinaryPrimitives.WriteUInt32LittleEndian(body[20..], format.ChannelMask);
        BinaryPrimitives.WriteUInt16LittleEndian(body[GuidOffset..], format.IsFloat ? IeeeFloat : Pcm);
        (isFuMa ? FuMaGuidTail : PlainGuidTail).CopyTo(body[(GuidOffset + 2)..]);
        return Riff.Chunk("fmt "u8, body);
    }
}
