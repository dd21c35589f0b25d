using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Rigs.Responses;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Rigs.Import;

/// <summary>Reads a microphone layout, and tells its format by the content and not by the name.</summary>
public static class RigImport
{
    /// <param name="path">A table, a SOFA file of responses, or a file of SPARTA, IEM, Acoular or ODAS.</param>
    /// <param name="spherical">Whether a table without a header holds azimuth, elevation and radius.</param>
    public static ImportedLayout Load(string path, bool spherical = false) =>
        IsHdf5(path) ? FromResponses(path) : Parse(TextFile.Read(path, "layout file"), path, spherical);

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

    private static bool IsHdf5(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            // A pipe can be read only once.
            return false;
        }

        using FileStream file = InputFile.Open(path, "layout file");
        Span<byte> start = stackalloc byte[4];
        return file.CanSeek && file.ReadAt(0, start) == start.Length && start[0] == 0x89
            && start[1..].SequenceEqual("HDF"u8);
    }

    private static ImportedLayout FromResponses(string path) =>
        new(path, "SOFA file of impulse responses", ArraySofa.ReadPositions(path))
        {
            Unit = LengthUnit.Metres,
            Traits = new() { Responses = new(Path.GetFullPath(path)) },
            Notes = ["The rig file names it for its responses, so keep the two together."],
        };
}
