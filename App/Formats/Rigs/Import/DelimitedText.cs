using System.Text;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats.Rigs.Import;

/// <summary>The trimmed cells of a row, without empty ones at its end, and the line on which it begins.</summary>
internal sealed record TableRow(int Line, string[] Cells)
{
    public int Numbers { get; } = Cells.Count(cell => Quantity.Parse(cell) is not null);

    public IEnumerable<string> Filled => Cells.Where(cell => cell.Length > 0);

    /// <summary>This row with the cells of another written after its own.</summary>
    public TableRow Joined(TableRow below) =>
        new(Line, [.. Cells.Select((cell, index) => $"{cell} {below.Cells.ElementAtOrDefault(index)}".Trim())]);
}

/// <summary>Splits a table of numbers at whichever separator it turns out to use.</summary>
internal static class DelimitedText
{
    public const int MaxCells = 20_000;

    /// <summary>A space stands for any run of blanks. The comma comes late, as it may be a decimal mark.</summary>
    private const string Separators = ";\t|, ";

    /// <summary>
    /// The rows that are not empty, by the separator that leaves the most numbers and the least else.
    /// </summary>
    public static IReadOnlyList<TableRow> Split(string text, string source) => Separators
        .Select(separator => Rows(text, separator, source))
        .MaxBy(rows => rows.Where(row => row.Numbers > 1)
            .Sum(row => (2 * row.Numbers) - row.Cells.Count(cell => cell.Length > 0 && Quantity.Parse(cell) is null)))!;

    private static List<TableRow> Rows(string text, char separator, string source)
    {
        (List<TableRow> rows, List<string> cells, StringBuilder cell) = ([], [], new());
        (int line, int firstLine, int count, bool isQuoted, bool isBegun) = (1, 1, 0, false, false);
        foreach (char next in text)
        {
            line += next == '\n' ? 1 : 0;
            if (next == '"' && (isQuoted || !isBegun))
            {
                // A doubled quote closes and reopens the cell, and is lost; no number or column name holds one.
                isQuoted = !isQuoted;
            }
            else if (!isQuoted && next == '\n')
            {
                EndRow();
            }
            else if (!isQuoted && (separator == ' ' ? char.IsWhiteSpace(next) : next == separator))
            {
                EndCell();
            }
            else
            {
                isBegun |= !isQuoted && !char.IsWhiteSpace(next);
                cell.Append(next);
            }
        }

        EndRow();
        return rows;

        void EndCell()
        {
            string content = cell.ToString().Trim();
            (cell.Length, isBegun) = (0, false);
            if (separator == ' ' && cells.Count > 0 && Quantity.IsUnit(content.Trim('(', ')', '[', ']')))
            {
                cells[^1] += $" {content}";
            }
            else if (separator != ' ' || content.Length > 0)
            {
                cells.Add(content);
            }

            if (content.Length > 0 && ++count > MaxCells)
            {
                throw new InvalidInputException(
                    $"'{source}' has more than {MaxCells} cells; keep only the microphones' coordinates in it.");
            }
        }

        void EndRow()
        {
            EndCell();
            if (cells.FindLastIndex(content => content.Length > 0) is >= 0 and var last)
            {
                rows.Add(new TableRow(firstLine, [.. cells[..(last + 1)]]));
            }

            cells.Clear();
            firstLine = line;
        }
    }
}
