using System.Text;
using System.Text.Unicode;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Formats.Text;

/// <summary>Reads text in whichever encoding an editor or a spreadsheet saved it.</summary>
public static class TextFile
{
    public const int DefaultMaxBytes = 1 << 20;

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>UTF-32 comes first, because its little-endian mark begins with that of UTF-16.</summary>
    private static readonly Encoding[] Marked =
    [
        Encoding.UTF32, new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode,
    ];

    /// <param name="path">The path as the user gave it.</param>
    /// <param name="kind">What the file should be, for messages: "rig file".</param>
    /// <param name="maxBytes">A larger file is refused without being read to its end.</param>
    /// <param name="warnings">Is told if the encoding had to be assumed.</param>
    public static string Read(
        string path, string kind, int maxBytes = DefaultMaxBytes, ICollection<string>? warnings = null)
    {
        using FileStream stream = InputFile.Open(path, kind);
        using var content = new MemoryStream();
        Span<byte> block = stackalloc byte[4096];
        for (int count; (count = stream.Read(block)) > 0;)
        {
            content.Write(block[..count]);
            if (content.Length > maxBytes)
            {
                throw new InvalidInputException(
                    $"'{path}' is larger than the {maxBytes / 1024} KB that a {kind} may have; check that it is one.");
            }
        }

        // Programs from DOS days end a file with Ctrl-Z.
        byte[] bytes = content.ToArray();
        string text = Decode(bytes).TrimEnd('\0', '\x1a');
        if (text.Contains('\0'))
        {
            throw new InvalidInputException($"'{path}' is not a text file; save the {kind} as plain text.");
        }

        if (EncodingOf(bytes) == Western)
        {
            warnings?.Add($"'{path}' is read as Western European text; if names look wrong, save it as UTF-8.");
        }

        return string.IsNullOrWhiteSpace(text)
            ? throw new InvalidInputException($"The {kind} '{path}' is empty; check that it was saved.")
            : text.Replace("\r\n", "\n").Replace('\r', '\n');
    }

    public static string Decode(ReadOnlySpan<byte> bytes) => EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF');

    /// <summary>UTF-8 if the bytes are valid as such, else Windows-1252.</summary>
    public static string DecodeNarrow(ReadOnlySpan<byte> bytes) => NarrowEncodingOf(bytes).GetString(bytes);

    private static Encoding EncodingOf(ReadOnlySpan<byte> bytes)
    {
        foreach (Encoding encoding in Marked)
        {
            if (bytes.StartsWith(encoding.Preamble))
            {
                return encoding;
            }
        }

        // Our formats all begin with an ASCII character, which unmarked UTF-16 pairs with a zero byte.
        return bytes switch
        {
            [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, _, ..] => Encoding.BigEndianUnicode,
            _ => NarrowEncodingOf(bytes),
        };
    }

    private static Encoding NarrowEncodingOf(ReadOnlySpan<byte> bytes) => Utf8.IsValid(bytes) ? Encoding.UTF8 : Western;
}
