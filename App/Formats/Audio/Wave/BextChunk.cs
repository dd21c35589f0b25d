using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace RealtimeEncoder.Formats.Audio.Wave;

/// <summary>The Broadcast Wave extension, EBU Tech 3285.</summary>
internal static partial class BextChunk
{
    private const int FixedBytes = 602, TimeReferenceOffset = 338, VersionOffset = 346;
    private static readonly Range Description = 0..256, Originator = 256..288, DateAndTime = 320..338;

    /// <summary>Adds what the chunk states to <paramref name="known"/>.</summary>
    public static AudioMetadata Read(ReadOnlySpan<byte> body, AudioMetadata known)
    {
        if (body.Length < VersionOffset)
        {
            return known;
        }

        // The standard allows several separators, so only the digits count.
        string digits = string.Concat(Encoding.ASCII.GetString(body[DateAndTime]).Where(char.IsAsciiDigit));
        bool isDated = DateTime.TryParseExact(
            digits, "yyyyMMddHHmmss", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime time);
        long start = BitConverter.ToInt64(body[TimeReferenceOffset..]);
        return WithDescription(known, Riff.ReadText(body[Description])) with
        {
            Originator = Riff.ReadText(body[Originator]),
            Origination = isDated ? time : null,
            TimeReferenceSamples = start >= 0 ? start : null,
        };
    }

    /// <summary>Adds a description, and fills gaps in the slate from the lines that recorders put in it.</summary>
    public static AudioMetadata WithDescription(AudioMetadata known, string? description)
    {
        ILookup<string, string> slate = SlateLine().Matches(description ?? "")
            .ToLookup(line => line.Groups[1].Value, line => line.Groups[2].Value.Trim());
        return known with
        {
            Description = description ?? known.Description,
            Project = known.Project ?? slate["PROJECT"].FirstOrDefault(),
            Scene = known.Scene ?? slate["SCENE"].FirstOrDefault(),
            Take = known.Take ?? slate["TAKE"].FirstOrDefault(),
            Tape = known.Tape ?? slate["TAPE"].FirstOrDefault(),
            Note = known.Note ?? slate["NOTE"].FirstOrDefault(),
        };
    }

    public static byte[] Write(AudioMetadata metadata, AudioFormat format)
    {
        var body = new byte[FixedBytes];
        Riff.WriteText(body.AsSpan(Description), metadata.Description ?? Slate(metadata));
        Riff.WriteText(body.AsSpan(Originator), metadata.Originator ?? "RealtimeEncoder");
        Riff.WriteText(
            body.AsSpan(DateAndTime),
            metadata.Origination?.ToString("yyyy-MM-ddHH:mm:ss", CultureInfo.InvariantCulture));
        BinaryPrimitives.WriteInt64LittleEndian(body.AsSpan(TimeReferenceOffset), metadata.TimeReferenceSamples ?? 0);

        // Version 2 would declare the loudness fields valid.
        body[VersionOffset] = 1;
        string history = $"A=PCM,F={format.SampleRate},W={8 * format.SampleBytes},T=RealtimeEncoder\r\n";
        return Riff.Chunk("bext"u8, [.. body, .. Encoding.ASCII.GetBytes(history), .. new byte[history.Length % 2]]);
    }

    /// <summary>The lines that editing programs without iXML look for.</summary>
    private static string Slate(AudioMetadata metadata)
    {
        (string Key, string? Value)[] lines =
            [("SCENE", metadata.Scene), ("TAKE", metadata.Take), ("NOTE", metadata.Note)];
        return string.Concat(lines
            .Where(line => !string.IsNullOrEmpty(line.Value))
            .Select(line => $"s{line.Key}={line.Value!.ReplaceLineEndings(" ")}\r\n"));
    }

    /// <summary>Recorders put a letter of their own before the key: sSCENE (Sound Devices), zSCENE (Zoom).</summary>
    [GeneratedRegex(@"^[a-z]?([A-Z]+)=([^\r\n]+)", RegexOptions.Multiline)]
    private static partial Regex SlateLine();
}
