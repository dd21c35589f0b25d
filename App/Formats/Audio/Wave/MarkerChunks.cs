using System.Text;

namespace RealtimeEncoder.Formats.Audio.Wave;

/// <summary>Markers as a "cue " chunk of positions and a LIST "adtl" chunk of their labels.</summary>
internal static class MarkerChunks
{
    private const int CuePointBytes = 24, SampleOffset = 20;

    public static IReadOnlyList<Marker> Read(ReadOnlySpan<byte> cues, ReadOnlySpan<byte> list)
    {
        var labels = new Dictionary<int, string?>();
        for (int at = 4; at + 12 <= list.Length;)
        {
            int size = BitConverter.ToInt32(list[(at + 4)..]);
            if (size < 4 || size > list.Length - at - Riff.ChunkHeaderBytes)
            {
                break;
            }

            if (list[at..].StartsWith("labl"u8))
            {
                labels[BitConverter.ToInt32(list[(at + 8)..])] = Riff.ReadText(list.Slice(at + 12, size - 4));
            }

            at += Riff.ChunkHeaderBytes + size + (size % 2);
        }

        var markers = new List<Marker>();
        for (int at = 4; at + CuePointBytes <= cues.Length; at += CuePointBytes)
        {
            string label = labels.GetValueOrDefault(BitConverter.ToInt32(cues[at..])) ?? "";
            markers.Add(new Marker(BitConverter.ToUInt32(cues[(at + SampleOffset)..]), label));
        }

        return markers;
    }

    /// <summary>Positions have 32 bits, so a marker later than that (24 hours at 48 kHz) is left out.</summary>
    public static byte[] Write(IEnumerable<Marker> markers)
    {
        Marker[] stored = [.. markers.Where(m => m.Frame is >= 0 and <= uint.MaxValue).OrderBy(m => m.Frame)];
        if (stored.Length == 0)
        {
            return [];
        }

        List<byte> cues = [.. BitConverter.GetBytes(stored.Length)], labels = [.. "adtl"u8];
        foreach ((int index, Marker marker) in stored.Index())
        {
            byte[] id = BitConverter.GetBytes(index + 1), frame = BitConverter.GetBytes((uint)marker.Frame);
            cues.AddRange([.. id, .. frame, .. "data"u8, .. new byte[8], .. frame]);
            labels.AddRange(Riff.Chunk("labl"u8, [.. id, .. Encoding.UTF8.GetBytes(marker.Label), 0]));
        }

        return [.. Riff.Chunk("cue "u8, [.. cues]), .. Riff.Chunk("LIST"u8, [.. labels])];
    }
}
