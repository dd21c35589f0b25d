using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Formats.Takes;

/// <summary>
/// Reads one of a take's signals across all its parts. The note, the circle and the markers' names are the JSON's,
/// since they may have been edited after the audio was closed.
/// </summary>
public static class TakeAudio
{
    /// <param name="take">Any of its parts.</param>
    /// <param name="signal">Chooses a file of a part.</param>
    public static AudioReader Open(TakeFiles take, Func<TakeFiles, string> signal)
    {
        TakeFiles[] parts = [.. take.Parts().Where(part => File.Exists(signal(part))).DefaultIfEmpty(take)];
        StoredTake?[] described = [.. parts.Select(part => StoredTake.TryRead(part.Json))];
        long[]? starts = StartsOf(described);
        AudioReader reader = AudioReader.Combine(
            parts.Select(signal),
            AudioReader.Open,
            readers => readers is [var only] ? only : new JoinedReader(readers, starts));

        foreach (TakeFiles part in parts.Where((_, index) => described[index] is null))
        {
            reader.Warn($"'{part.Json}' cannot be read, so any later edits are left out; run 'rtenc recover' on it.");
        }

        if (parts[0].PartNumber > 1)
        {
            reader.Warn($"The beginning of the take is missing, so it starts with '{signal(parts[0])}'.");
        }

        if (starts is null && parts[^1].PartNumber - parts[0].PartNumber >= parts.Length)
        {
            reader.Warn($"A part in the middle of {take.Part(1).Name} is missing; the others are joined without it.");
        }

        if (described[^1] is { EndReason: "continued" })
        {
            reader.Warn(
                $"The take goes on in '{signal(take.Part(parts[^1].PartNumber + 1))}', which is missing; "
                + "it ends early.");
        }

        return WithEdits(reader, described, starts);
    }

    /// <summary>Opens an audio file. One that is a later encoding of a take gets that take's edits.</summary>
    public static AudioReader OpenVersion(string path)
    {
        var reader = AudioReader.Open(path);
        StoredTake?[] described =
            [.. TakeFiles.FindOfVersion(path)?.Parts().Select(part => StoredTake.TryRead(part.Json)) ?? []];
        return WithEdits(reader, described, StartsOf(described));
    }

    /// <summary>Where each part begins in the take. Null unless every part says so.</summary>
    private static long[]? StartsOf(StoredTake?[] parts)
    {
        long[] starts = [.. parts.Select(part => (part?.StreamFrame - parts[0]?.StreamFrame) ?? -1)];
        return starts is [0, ..] && starts.Zip(starts.Skip(1)).All(pair => pair.First <= pair.Second) ? starts : null;
    }

    private static AudioReader WithEdits(AudioReader reader, StoredTake?[] parts, long[]? starts)
    {
        if (parts is [{ } first, ..])
        {
            Marker[] markers = [.. (starts ?? [0]).SelectMany((start, part) =>
                parts[part]!.Markers.Select(marker => new Marker(start + marker.Frame, marker.Label)))];
            reader.Metadata = reader.Metadata with
            {
                // The description repeats the slate as it was.
                Description = null,
                Note = (parts[^1] ?? first).Note is { Length: > 0 } note ? note : null,
                IsCircled = first.Circled,
                Markers =
                    [.. markers.Concat(reader.Metadata.Markers.Where(cue => markers.All(m => m.Frame != cue.Frame)))
                    .OrderBy(marker => marker.Frame)],
            };
        }

        return reader;
    }
}
