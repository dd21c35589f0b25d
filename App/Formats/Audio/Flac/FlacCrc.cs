namespace RealtimeEncoder.Formats.Audio.Flac;

/// <summary>The checksums of a frame. Over bytes that end with their own checksum, each is zero.</summary>
internal static class FlacCrc
{
    private static readonly ushort[] HeaderTable = Table(0x0700), FrameTable = Table(0x8005);

    /// <summary>CRC-8 with x⁸ + x² + x + 1, computed in the high byte of 16 bits.</summary>
    public static int OfHeader(ReadOnlySpan<byte> bytes) => Compute(bytes, HeaderTable) >> 8;

    /// <summary>CRC-16 with x¹⁶ + x¹⁵ + x² + 1.</summary>
    public static int OfFrame(ReadOnlySpan<byte> bytes) => Compute(bytes, FrameTable);

    private static int Compute(ReadOnlySpan<byte> bytes, ushort[] table)
    {
        int crc = 0;
        foreach (byte next in bytes)
        {
            crc = (ushort)(crc << 8) ^ table[(crc >> 8) ^ next];
        }

        return crc;
    }

    private static ushort[] Table(int polynomial) =>
    [
        .. Enumerable.Range(0, 256).Select(value => (ushort)Enumerable.Range(0, 8)
            .Aggregate(value << 8, (crc, _) => (crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : polynomial))),
    ];
}
