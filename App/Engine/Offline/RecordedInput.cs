using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Offline;

/// <summary>A recording of a rig as people bring it: one file, a set of mono files, or one of our takes.</summary>
/// <param name="Name">Without a folder, track number or extension.</param>
/// <param name="Take">The take that it belongs to, whose JSON holds its rig.</param>
public sealed record RecordedInput(string Name, IReadOnlyList<string> Paths, TakeFiles? Take = null)
{
    /// <summary>What a path stands for: a take's JSON for its microphones, and a mono file for its whole set.</summary>
    public static RecordedInput Named(string path)
    {
        if (TakeFiles.Find(path) is { } take)
        {
            return TakeFiles.IsRendering(path)
                ? throw new InvalidInputException($"'{path}' is encoded already; give '{take.Mics}' instead.")
                : new RecordedInput(take.Name, [take.Mics], take);
        }

        return MonoFileSet.Find(path) is { Count: > 1 } set && IsMono(path)
            ? new RecordedInput(MonoFileSet.NameOf(path), [.. set.Where(IsMono)])
            : new RecordedInput(Path.GetFileNameWithoutExtension(path), [path]);
    }

    /// <summary>
    /// The recordings in a folder and below it. AmbiX and binaural files that we wrote are passed over.
    /// </summary>
    public static IReadOnlyList<RecordedInput> In(string folder)
    {
        // A dot begins the "._" companions that macOS leaves on a card.
        IEnumerable<RecordedInput> own = Directory.EnumerateFiles(folder, "*", new EnumerationOptions())
            .Where(path => AudioReader.HasAudioExtension(path) && !TakeFiles.IsRendering(path))
            .Where(path => !Path.GetFileName(path).StartsWith('.'))
            .Order(StringComparer.Ordinal)
            .Select(Named)
            .DistinctBy(input => input.Paths[0]);

        // Links to folders may form a loop.
        var search = new EnumerationOptions();
        search.AttributesToSkip |= FileAttributes.ReparsePoint;
        string[] below = [.. Directory.EnumerateDirectories(folder, "*", search).Order(StringComparer.Ordinal)];
        return [.. own, .. below.SelectMany(In)];
    }

    private static bool IsMono(string path)
    {
        try
        {
            using var reader = AudioReader.Open(path);
            return reader.Channels == 1;
        }
        catch (InvalidInputException)
        {
            // Encoding the file will say what is wrong with it.
            return false;
        }
    }
}
