using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>What became of a take that needed repair.</summary>
/// <param name="Seconds">How much audio it now has.</param>
/// <param name="Repairs">What was made again besides the lengths, in sentences for the user.</param>
/// <param name="Losses">What could not be brought back, likewise.</param>
public sealed record RecoveryResult(double Seconds, IReadOnlyList<string> Repairs, IReadOnlyList<string> Losses);

/// <summary>
/// Closes a take whose recorder was killed or lost power, and mends one of its files from the others.
/// </summary>
public static class TakeRecovery
{
    /// <summary>Every take of which a folder holds any trace.</summary>
    public static IEnumerable<TakeFiles> TracesIn(string folder) => FolderTree.FilesIn(folder)
        .Where(path => TakeFiles.Named(path) is var take && (TakeFiles.IsAudio(path) || path == take.Json))
        .Select(TakeFiles.Named).Distinct().Where(IsTake);

    /// <summary>Whether there is enough of it to tell it from a file that merely has such a name.</summary>
    public static bool IsTake(TakeFiles files) =>
        TakeFiles.Find(files.Json) is not null || (files.IsNumbered && (File.Exists(files.Json)
            ? new FileInfo(files.Json).Length == 0 || StoredTake.TryRead(files.Json) is { IsOpen: true }
            : files.Audio().Count(File.Exists) > 1 && File.Exists(files.Mics)));

    /// <summary>
    /// Makes the headers true and the audio files equally long, and finishes the JSON. No audio is cut. Null if the
    /// take,
    /// or this part of it, was whole.
    /// </summary>
    public static RecoveryResult? Recover(TakeFiles files)
    {
        StoredTake? stored = ReadIfSound(files.Json);
        string[] present = [.. files.Audio().Where(path => File.Exists(path) && new FileInfo(path).Length > 0)];
        if (stored is { IsOpen: false } && present.All(path => WaveRepair.TryDescribe(path) is { IsUnfinished: false })
            && (present.Length == files.Audio().Count(File.Exists) || stored.EndReason == "recovered"))
        {
            return null;
        }

        if (IsInUse(files))
        {
            throw StillOpen(files.Json);
        }

        List<string> repairs = [], losses = [];
        stored ??= Salvage(files, repairs, losses);
        if (stored is null)
        {
            return new(0, repairs, losses);
        }

        TakeInfo take = TakeJson.Read(stored, files.Json);
        foreach (string path in present.Where(path => WaveRepair.TryDescribe(path) is null))
        {
            if (HeaderRebuild.TryRebuild(files, take, path))
            {
                repairs.Add($"The header of '{path}' was overwritten, and has been made again. Listen to its start, "
                    + "where some audio may have gone with it.");
            }
        }

        string[] expected = [.. files.Audio().Union(take.Auxiliary.Tracks.Count > 0 ? [files.Extra] : [])];
        string[] sound = [.. expected.Where(path => WaveRepair.TryDescribe(path) is not null)];
        long frames = EvenOut(sound, take, losses);
        losses.AddRange(frames == 0
            ? [$"{Path.Combine(files.Folder, files.Name)} holds no audio; it was ended before any reached the disk."]
            : expected.Except(sound).Select(path => Missing(files, path, sound.Contains(files.Mics))));

        using var json = new TakeJsonFile(new Disk(), files.Json);
        json.Replace(stored with
        {
            Frames = frames,
            EndReason = StoredWords.TakeEnds[TakeEnd.Recovered],
            Markers = [.. stored.Markers.Where(marker => marker.Frame < frames)],
        });
        return new((double)frames / take.SampleRate, repairs, losses);
    }

    /// <summary>
    /// Makes the header of a WAV file true that is no take's. Returns its frames, or null if it was whole.
    /// </summary>
    public static long? RepairAlone(string path) =>
        !WaveRepair.Inspect(path).IsUnfinished ? null : IsInUse(path) ? throw StillOpen(path) : WaveRepair.Repair(path);

    /// <summary>The recorder's files are locked against this on Windows, and by an advisory lock elsewhere.</summary>
    internal static bool IsInUse(TakeFiles files) => files.Audio().Append(files.Json).Where(File.Exists).Any(IsInUse);

    private static bool IsInUse(string path)
    {
        try
        {
            File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
            return false;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return true;
        }
    }

    private static InvalidInputException StillOpen(string path) =>
        new($"'{path}' is still being recorded, or cannot be changed; stop the take or check its permissions.");

    /// <summary>Null if the file is missing or spoilt. One from a later release is refused.</summary>
    private static StoredTake? ReadIfSound(string path)
    {
        if (StoredTake.TryRead(path) is { } stored)
        {
            return stored;
        }

        StoredTake.RefuseIfLater(path);
        return null;
    }

    private static StoredTake? Salvage(TakeFiles files, List<string> repairs, List<string> losses)
    {
        StoredTake? salvaged = TakeSalvage.Describe(files);
        bool hasContent = File.Exists(files.Json) && new FileInfo(files.Json).Length > 0;
        if (salvaged is null)
        {
            losses.Add(
                $"Nothing can be read of {Path.Combine(files.Folder, files.Name)}, neither its JSON nor any audio; "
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
            ? $"The rig, settings and incidents in '{files.Json}' are lost; to encode the take again, give --rig."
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
        + (path == files.Binaural ? "'rtenc binaural' can render it again."
            : path == files.Ambix && hasMicrophones ? "'rtenc encode' can make it again from the microphones."
            : "only a copy can bring it back.");
}
