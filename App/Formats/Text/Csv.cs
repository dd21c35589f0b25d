using System.Buffers;

namespace RealtimeEncoder.Formats.Text;

/// <summary>Writes comma-separated values (RFC 4180) that a spreadsheet shows as the text that they are.</summary>
public static class Csv
{
    /// <summary>Where the decimal mark is a comma, a spreadsheet splits at semicolons.</summary>
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create("\",;\t\r\n");

    /// <summary>With a byte-order mark, without which Excel does not take a file for UTF-8.</summary>
    public static string Write(IEnumerable<IEnumerable<string>> rows) =>
        "\uFEFF" + string.Concat(rows.Select(cells => string.Join(',', cells.Select(Cell)) + "\r\n"));

    /// <summary>An apostrophe keeps a spreadsheet from running what would otherwise be a formula.</summary>
    private static string Cell(string text)
    {
        text = text.TrimStart() is ['=' or '+' or '-' or '@', ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }
}
