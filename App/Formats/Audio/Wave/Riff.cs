using System.Text;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Audio.Wave;

/// <summary>The pieces that every RIFF chunk is made of.</summary>
internal static class Riff
{
    public const int ChunkHeaderBytes = 8;

    /// <summary>Where the first chunk begins, after "RIFF", the size and "WAVE".</summary>
    public const int FirstChunkOffset = 12;

    /// <summary>The body of a ds64 chunk without a table (EBU Tech 3306).</summary>
    public const int Ds64Bytes = 28;

    public static byte[] Chunk(ReadOnlySpan<byte> id, ReadOnlySpan<byte> body) =>
        [.. id, .. BitConverter.GetBytes(body.Length), .. body, .. new byte[body.Length % 2]];

    /// <summary>A text field, which ends at its first zero byte. Null if it is blank.</summary>
    public static string? ReadText(ReadOnlySpan<byte> field) =>
        TextFile.DecodeNarrow(field.IndexOf((byte)0) is >= 0 and var end ? field[..end] : field).Trim()
            is { Length: > 0 } text ? text : null;

    /// <summary>Writes as many whole characters as the field holds.</summary>
    public static void WriteText(Span<byte> field, string? text) =>
        Encoding.UTF8.GetEncoder().Convert(text, field, flush: true, out _, out _, out _);
}
