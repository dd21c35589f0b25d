using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// Changes what a closed take says about itself. Only its JSON is written, whole or not at all, and the audio files are
/// never opened.
/// </summary>
public static class TakeEdits
{
    public static void SetCircled(TakeFiles take, bool isCircled) =>
        Write(Read(take).Select(part => (part.Path, part.Stored with { Circled = isCircled })));

    public static void SetNote(TakeFiles take, string note)
    {
        CheckLength(note);
        Write(Read(take).Select(part => (part.Path, part.Stored with { Note = note })));
    }

    /// <param name="index">Among the markers of all its parts, from 0.</param>
    public static void NameMarker(TakeFiles take, int index, string label)
    {
        CheckLength(label);
        int before = 0;
        foreach ((string path, StoredTake part) in Read(take))
        {
            if (index >= before && index < before + part.Markers.Count)
            {
                StoredMarker[] markers = [.. part.Markers];
                markers[index - before] = markers[index - before] with { Label = label };
                Write([(path, part with { Markers = markers })]);
                return;
            }

            before += part.Markers.Count;
        }

        throw new InvalidInputException($"{take.Name} has no marker {index + 1}; it has {before}.");
    }

    private static (string Path, StoredTake Stored)[] Read(TakeFiles take)
    {
        (string, StoredTake Stored)[] parts =
            [.. take.Parts().Select(part => part.Json).Where(File.Exists)
                .Select(path => (path, StoredTake.Read(path)))];
        return parts switch
        {
            [] => throw new InvalidInputException($"'{take.Json}' is gone; check whether the take has been moved."),
            _ when parts.Any(part => part.Stored.IsOpen) => throw new InvalidInputException(
                $"{take.Name} is being recorded or was left open; stop it, or run 'rtenc recover' first."),
            _ => parts,
        };
    }

    private static void Write(IEnumerable<(string Path, StoredTake Stored)> parts)
    {
        foreach ((string path, StoredTake part) in parts)
        {
            using var json = new TakeJsonFile(new Disk(), path);
            json.Swap(part);
        }
    }

    private static void CheckLength(string text)
    {
        if (text.Length > RecorderSettings.MaxTextLength)
        {
            throw new InvalidInputException(
                $"The text has over {RecorderSettings.MaxTextLength} characters; shorten it.");
        }
    }
}
