using System.Globalization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Takes;

/// <summary>
/// Reads one of a take's signals across all its parts. The slate, the circle and the markers' names are the JSON's,
/// since they may have been edited after the audio was closed.
/// </summary>
public static class TakeAudio
{
    /// <param name="take">Any of its parts.</param>
    /// <param name="signal">Chooses a file of a part.</param>
    public static AudioReader Open(TakeFiles take, Func<TakeFiles, string> signal) =>
        Open(TakeStore.Open(take), signal);

    /// <inheritdoc cref="Open(TakeFiles, Func{TakeFiles, string})"/>
    public static AudioReader Open(TakeOnDisk take, Func<TakeFiles, string> signal)
    {
        PartOnDisk[] parts = [.. take.Parts.Where(part => take.Has(signal(part.Files))).DefaultIfEmpty(take.Parts[0])];
        (TakeFiles first, TakeFiles last) = (parts[0].Files, parts[^1].Files);
        long[]? starts = StartsOf(parts);
        AudioReader reader = AudioReader.Combine(
            parts.Select(part => signal(part.Files)),
            AudioReader.Open,
            readers => readers is [var only] ? only : new JoinedReader(readers, starts));

        foreach (PartOnDisk part in parts.Where(part => part.Stored is null))
        {
            reader.Warn(
                $"'{part.Files.Json}' cannot be read, so any later edits are left out; {Remedies.Repair}.");
        }

        if (take.IsOpen)
        {
            reader.Warn($"{take.Files.Name} is being recorded or was left open, so this may be only a part of it; "
                + $"{Remedies.StopOrRepair}.");
        }

        if (first.PartNumber > 1)
        {
            reader.Warn($"The beginning of the take is missing, so it starts with '{signal(first)}'.");
        }

        if (starts is null && last.PartNumber - first.PartNumber >= parts.Length)
        {
            reader.Warn($"A part in the middle of {first.Part(1).Name} is missing; the others are joined without it.");
        }

        if (parts[^1].Stored is { End: TakeEnd.Continued })
        {
            reader.Warn(
                $"The take goes on in '{signal(last.Part(last.PartNumber + 1))}', which is missing; it ends early.");
        }

        return WithEdits(WarnOfDamage(reader, take), parts);
    }

    /// <summary>The Ambisonics that a path names: the version whose file it is, or else the preferred one.</summary>
    public static AudioReader OpenAmbisonics(TakeOnDisk take, string path)
    {
        if (TakeFiles.IsAudio(path) && !path.EndsWith("_ambix.wav", StringComparison.OrdinalIgnoreCase))
        {
            // Four or nine microphones would pass for Ambisonics.
            throw new InvalidInputException(
                $"'{path}' is not its take's Ambisonics; give '{take.Files.Ambix}' instead.");
        }

        int version = VersionOf(take, path);
        if (version == 1)
        {
            AudioReader recorded = Open(take, part => part.Ambix);
            if (take.First?.Versions?.Any(made => made.Version == 1) != true)
            {
                WarnOfSilence(recorded, take, IncidentKind.EncoderFailed, "the encoder failed; encode the take again");
            }

            return recorded;
        }

        return take.Versions.Contains(version) || TakeFiles.IsAudio(path)
            ? WithEdits(WarnOfDamage(AudioReader.Open(take.Files.AmbixOf(version)), take), take.Parts)
            : throw new InvalidInputException($"The preferred version of {take.Files.Name} is missing; put back "
                + $"'{take.Files.AmbixOf(version)}', or choose another "
                + FrontEnd.Says("with 'rtenc take prefer'.", "version."));
    }

    /// <summary>The extra tracks of the take that a path names. Null if it has none.</summary>
    public static AudioReader? OpenExtras(string path) =>
        TakeStore.Find(path) is { } take && take.Parts.Any(part => take.Has(part.Files.Extra))
            ? Open(take, part => part.Extra)
            : null;

    /// <summary>
    /// One track of the take that a path names. Its microphones count from 1, and its extra tracks follow.
    /// </summary>
    public static AudioReader OpenTrack(string path, int number)
    {
        TakeOnDisk take = TakeStore.Find(path)
            ?? throw new InvalidInputException($"'{path}' is not a take, so it has no tracks to solo.");
        int microphones = take.HasMicrophones ? CountMicrophones(take) : 0;
        int tracks = microphones + (take.First?.ExtraTracks?.Count ?? 0);
        return number < 1 || number > tracks ? throw new InvalidInputException(
                $"{take.Files.Name} has no track {number} to solo; choose from 1 to {tracks}.")
            : number <= microphones ? Open(take, part => part.Mics).Select([number - 1])
            : Open(take, part => part.Extra).Select([number - 1 - microphones]);

        static int CountMicrophones(TakeOnDisk take)
        {
            using AudioReader reader = Open(take, part => part.Mics);
            return reader.Channels;
        }
    }

    /// <summary>The version that a path to a take stands for.</summary>
    public static int VersionOf(TakeOnDisk take, string path) =>
        TakeOnDisk.IsLaterVersion(path) ? TakeFiles.NamedVersion(path)!.Value.Version
        : path.EndsWith("_ambix.wav", StringComparison.OrdinalIgnoreCase) ? 1
        : take.First?.PreferredVersion ?? 1;

    /// <summary>Tells of what is wrong in every file of the take, and so in all that is made from them.</summary>
    private static AudioReader WarnOfDamage(AudioReader reader, TakeOnDisk take)
    {
        WarnOfSilence(reader, take, IncidentKind.DiskStall, "the disk stalled");
        if (take.Incidents(IncidentKind.WrongRate).FirstOrDefault() is { } wrong)
        {
            reader.Warn($"{take.Files.Name} has the wrong speed. {wrong.Detail}");
        }

        return reader;
    }

    private static void WarnOfSilence(AudioReader reader, TakeOnDisk take, IncidentKind kind, string cause)
    {
        if (take.Incidents(kind).ToArray() is [var first, ..] all)
        {
            (double rate, long frames) = (reader.SampleRate, all.Sum(each => each.Frames));
            reader.Warn(FormattableString.Invariant(
                $"{take.Files.Name} is silent for {frames / rate:0.0#} s, first at {first.Frame / rate:0.0} s, ")
                + $"because {cause}.");
        }
    }

    /// <summary>Where each part begins in the take. Null unless every part says so.</summary>
    private static long[]? StartsOf(IReadOnlyList<PartOnDisk> parts)
    {
        long[] starts = [.. parts.Select(part => (part.Stored?.StreamFrame - parts[0].Stored?.StreamFrame) ?? -1)];
        return starts is [0, ..] && starts.Zip(starts.Skip(1)).All(pair => pair.First <= pair.Second) ? starts : null;
    }

    private static AudioReader WithEdits(AudioReader reader, IReadOnlyList<PartOnDisk> parts)
    {
        if (parts[0].Stored is { } first)
        {
            Marker[] markers = [.. (StartsOf(parts) ?? [0]).SelectMany((start, part) =>
                parts[part].Stored!.Markers.Select(marker => new Marker(start + marker.Frame, marker.Label)))];
            reader.Metadata = reader.Metadata with
            {
                // The description repeats the slate as it was.
                Description = null,
                Scene = first.Scene.Length > 0 ? first.Scene : reader.Metadata.Scene,
                Take = first.Take > 0 ? first.Take.ToString(CultureInfo.InvariantCulture) : reader.Metadata.Take,
                Note = (parts[^1].Stored ?? first).Note is { Length: > 0 } note ? note : null,
                IsCircled = first.Circled,
                Markers =
                    [.. markers.Concat(reader.Metadata.Markers.Where(cue => markers.All(m => m.Frame != cue.Frame)))
                    .OrderBy(marker => marker.Frame)],
            };
        }

        return reader;
    }
}
