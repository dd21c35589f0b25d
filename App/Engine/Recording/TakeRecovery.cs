using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>What became of a take, or of one part of it, that needed repair.</summary>
/// <param name="Seconds">How much audio it now has; 0 if nothing was mended.</param>
/// <param name="Repairs">What was made again besides the lengths, in sentences for the user.</param>
/// <param name="Losses">What could not be brought back, likewise.</param>
public sealed record RecoveryResult(
    TakeFiles Files, double Seconds, IReadOnlyList<string> Repairs, IReadOnlyList<string> Losses);

/// <summary>
/// Closes a take whose recorder was killed or lost power, and mends one of its files from the others.
/// </summary>
public static class TakeRecovery
{
    /// <summary>
    /// For each part that needs it: makes the headers true and the audio files equally long, and finishes the JSON.
    /// No audio is cut. The work is done as the results are enumerated.
    /// </summary>
    public static IEnumerable<RecoveryResult> Recover(TakeOnDisk take)
    {
        foreach (TakeFiles files in take.Parts.Where(take.IsOurs).Select(part => part.Files))
        {
            if (WholeOrNull(files) is { } stored)
            {
                // Whatever a recovery has reported as lost does not fail the next one.
                string[] missing = [.. TakeOnDisk.Expected(files, stored).Where(path => !take.Has(path))
                    .Select(path => Missing(files, path, take.Has(files.Mics)))];
                if (missing.Length > 0)
                {
                    yield return stored.End == TakeEnd.Recovered
                        ? new(files, 0, missing, [])
                        : new(files, 0, [], missing);
                }
            }
            else
            {
                yield return Mend(files, take.First);
            }
        }
    }

    /// <summary>
    /// Makes the header of a WAV file true that is no take's. Returns its frames, or null if it was whole.
    /// </summary>
    public static long? RepairAlone(string path) => !WaveRepair.Inspect(path).IsUnfinished ? null
        : TakeStore.IsInUse(path) ? throw StillOpen(path)
        : WaveRepair.Repair(path);

    private static string[] Present(TakeFiles files) =>
        [.. files.Audio().Where(path => File.Exists(path) && new FileInfo(path).Length > 0)];

    /// <summary>The JSON of a part that is closed, and whose files are intact as far as they are there.</summary>
    private static StoredTake? WholeOrNull(TakeFiles files) =>
        ReadIfValid(files.Json) is { IsOpen: false } stored && Present(files) is var present
        && present.All(path => WaveRepair.TryDescribe(path) is { IsUnfinished: false })
        && (present.Length == files.Audio().Count(File.Exists) || stored.End == TakeEnd.Recovered)
            ? stored
            : null;

    /// <param name="other">Any part of the take that can be read.</param>
    private static RecoveryResult Mend(TakeFiles files, StoredTake? other)
    {
        using IDisposable held = TakeStore.Lock(files.Folder);
        if (files.Audio().Append(files.Json).Any(TakeStore.IsInUse))
        {
            throw StillOpen(files.Json);
        }

        (StoredTake? stored, string[] present) = (ReadIfValid(files.Json), Present(files));
        List<string> repairs = [], losses = [];
        stored ??= Salvage(files, other, repairs, losses);
        if (stored is null)
        {
            return new(files, 0, repairs, losses);
        }

        // The headers are stamped with the timecode up to a second before the JSON is.
        stored = stored with
        {
            Timecode = stored.Timecode ?? present.Select(WaveRepair.TryDescribe).OfType<WaveFacts>()
                .Select(wave => TakeSalvage.TimecodeOf(wave.Metadata, wave.Format.SampleRate)).FirstOrDefault(),
        };
        TakeInfo take = TakeJson.Read(stored, files.Json);
        foreach (string path in present.Where(path => WaveRepair.TryDescribe(path) is null))
        {
            if (HeaderRebuild.TryRebuild(files, take, path))
            {
                repairs.Add($"The header of '{path}' was overwritten, and has been made again. Listen to its start, "
                    + "where some audio may have gone with it.");
            }
        }

        string[] expected = [.. TakeOnDisk.Expected(files, stored).Where(TakeFiles.IsAudio).Union(present)];
        string[] intact = [.. expected.Where(path => WaveRepair.TryDescribe(path) is not null)];
        long frames = EvenOut(intact, take, losses);
        losses.AddRange(frames == 0
            ? [$"{files.Stem} holds no audio; it was ended before any reached the disk."]
            : expected.Except(intact).Select(path => Missing(files, path, intact.Contains(files.Mics))));

        using var json = new TakeJsonFile(new Disk(), files.Json);
        json.Replace(stored with
        {
            Frames = frames,
            EndReason = StoredTake.Ends[TakeEnd.Recovered],
            Markers = [.. stored.Markers.Where(marker => marker.Frame < frames)],
        });
        return new(files, (double)frames / take.SampleRate, repairs, losses);
    }

    private static InvalidInputException StillOpen(string path) =>
        new($"'{path}' is still being recorded, or cannot be changed; stop the take or check its permissions.");

    /// <summary>Null if the file is missing or spoilt. One from a later release is refused.</summary>
    private static StoredTake? ReadIfValid(string path)
    {
        if (StoredTake.TryRead(path) is { } stored)
        {
            return stored;
        }

        StoredTake.RefuseIfLater(path);
        return null;
    }

    private static StoredTake? Salvage(TakeFiles files, StoredTake? other, List<string> repairs, List<string> losses)
    {
        StoredTake? salvaged = TakeSalvage.Describe(files, other);
        bool hasContent = File.Exists(files.Json) && new FileInfo(files.Json).Length > 0;
        if (salvaged is null)
        {
            losses.Add(
                $"Nothing can be read of {files.Stem}, neither its JSON nor any audio; "
                + "if it was ended as it began, delete its files.");
            return null;
        }

        string kept = $"{files.Json}.{DateTime.Now:yyyyMMdd-HHmmss}.damaged";
        if (hasContent)
        {
            File.Copy(files.Json, kept, overwrite: true);
        }

        repairs.Add(
            $"'{files.Json}' has been made again{(hasContent ? $"; the damaged one is kept as '{kept}'" : "")}.");
        losses.Add(salvaged.Rig is null
            ? $"The rig, settings and incidents in '{files.Json}' are lost; to encode the take again, "
                + FrontEnd.Says("give --rig.", "use the present rig.")
            : $"Some markers and incidents in '{files.Json}' may be lost.");
        return salvaged;
    }

    /// <summary>
    /// A kill can leave the files a fraction of a second apart. The shorter ones are padded, so nothing is cut.
    /// </summary>
    private static long EvenOut(string[] paths, TakeInfo take, List<string> losses)
    {
        long[] lengths = [.. paths.Select(path => WaveRepair.Inspect(path).Frames)];
        long frames = lengths.DefaultIfEmpty().Max();
        foreach ((string path, long length) in paths.Zip(lengths))
        {
            WaveRepair.Repair(path, frames, take.Cues().Where(cue => cue.Frame < frames));
            if ((double)(frames - length) / take.SampleRate is var seconds && seconds > 1)
            {
                losses.Add(
                    FormattableString.Invariant($"The last {seconds:0.0} s of '{path}' are lost, and now silence."));
            }
        }

        if (frames > 0 && (double)(take.Frames - frames) / take.SampleRate is var gone && gone > 1)
        {
            losses.Add(
                FormattableString.Invariant($"{take.Name} was at least {gone:0.0} s longer than its files are."));
        }

        return frames;
    }

    private static string Missing(TakeFiles files, string path, bool hasMicrophones) =>
        $"'{path}' is {(File.Exists(path) ? "empty or unreadable" : "missing")}; "
        + (path == files.Binaural
                ? $"{FrontEnd.Says("'rtenc binaural'", "an export for headphones")} can render it again."
            : path == files.Ambix && hasMicrophones
                ? $"{FrontEnd.Says("'rtenc encode'", "Re-encode")} can make it again from the microphones."
            : "only a copy can bring it back.");
}
