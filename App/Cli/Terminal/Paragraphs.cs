namespace RealtimeEncoder.Cli.Terminal;

/// <summary>Sentences wrapped under a label, so that a report reads as a table.</summary>
internal static class Paragraphs
{
    private const int LineWidth = 80, LabelWidth = 16;

    public static void WriteParagraph(this TextWriter output, string label, string text)
    {
        string line = label.PadRight(label.Length == 0 ? 0 : LabelWidth - 1);
        int indent = line.Length;
        foreach (string word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > indent && line.Length + word.Length >= LineWidth)
            {
                output.WriteLine(line);
                line = new string(' ', indent);
            }

            line += line.Length == 0 ? word : $" {word}";
        }

        output.WriteLine(line);
    }
}
