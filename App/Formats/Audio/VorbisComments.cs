using System.Globalization;
using System.Text;
using static System.FormattableString;

namespace RealtimeEncoder.Formats.Audio;

/// <summary>The tags of FLAC and Opus: a vendor, a count, then KEY=value, each string led by its length.</summary>
internal static class VorbisComments
{
    /// <summary>The convention numbers chapters with three digits.</summary>
    private const int MaxChapters = 1000;

    public static byte[] Write(AudioMetadata metadata, int sampleRate, params (string Key, string? Value)[] more)
    {
        (string Key, string? Value)[] all =
        [
            ("PROJECT", metadata.Project),
            ("SCENE", metadata.Scene),
            ("TAKE", metadata.Take),
            ("TAPE", metadata.Tape),
            ("COMMENT", metadata.Note),
            ("DATE", metadata.Origination?.ToString("s", CultureInfo.InvariantCulture)),
            ("TIME_REFERENCE", metadata.TimeReferenceSamples?.ToString(CultureInfo.InvariantCulture)),
            ("TIMECODE_RATE", metadata.TimecodeRate),
            .. metadata.Markers.Take(MaxChapters).SelectMany((marker, index) => new (string, string?)[]
            {
                (Invariant($"CHAPTER{index:000}"), Clock(TimeSpan.FromSeconds((double)marker.Frame / sampleRate))),
                (Invariant($"CHAPTER{index:000}NAME"), marker.Label),
            }),
            .. more,
        ];
        string[] tags = [.. all.Where(tag => !string.IsNullOrEmpty(tag.Value)).Select(tag => $"{tag.Key}={tag.Value}")];
        return [.. Counted("RealtimeEncoder"), .. BitConverter.GetBytes(tags.Length), .. tags.SelectMany(Counted)];
    }

    private static string Clock(TimeSpan time) => Invariant($@"{(int)time.TotalHours:00}:{time:mm\:ss\.fff}");

    private static byte[] Counted(string text) =>
        [.. BitConverter.GetBytes(Encoding.UTF8.GetByteCount(text)), .. Encoding.UTF8.GetBytes(text)];
}
