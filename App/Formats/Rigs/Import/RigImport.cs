using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Rigs.Import;

/// <summary>Reads a microphone layout, and tells its format by the content and not by the name.</summary>
public static class RigImport
{
    /// <param name="path">A table, or a file of SPARTA, IEM, Acoular or ODAS.</param>
    /// <param name="spherical">Whether a table without a header holds azimuth, elevation and radius.</param>
    public static ImportedLayout Load(string path, bool spherical = false) =>
        Parse(TextFile.Read(path, "layout file"), path, spherical);

    /// <inheritdoc cref="Load"/>
    public static ImportedLayout Parse(string text, string source, bool spherical = false)
    {
        string bare = OdasLayout.WithoutComments(text).TrimStart();
        ImportedLayout layout =
            text.TrimStart().StartsWith('<') ? AcoularLayout.Parse(text, source)
            : bare.StartsWith('{') ? JsonLayout.Parse(text, source)
            : OdasLayout.Recognises(bare) ? OdasLayout.Parse(bare, source)
            : CoordinateTable.Parse(text, source, spherical);
        return layout.Points.Count > 0
            ? layout
            : throw new InvalidInputException($"'{source}' lists no microphones; check that it is a layout file.");
    }
}
