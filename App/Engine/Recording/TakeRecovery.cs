using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>Closes a take whose recorder was killed or lost power.</summary>
public static class TakeRecovery
{
    /// <summary>
    /// Makes the headers true and the three files equally long, and finishes the JSON. Returns what that now holds, or
    /// null if the take was whole.
    /// </summary>
    public static TakeInfo? Recover(TakeFiles files)
    {
        TakeInfo take = TakeJson.Read(files.Json);
        string[] paths = [.. files.Audio().Where(path => File.Exists(path) && new FileInfo(path).Length > 0)];
        if (take.EndReason != TakeEnd.Open && !paths.Any(path => WaveRepair.Inspect(path).IsUnfinished))
        {
            return null;
        }

        Array.ForEach(paths, RefuseIfInUse);

        // A kill can leave the files a fraction of a second apart. The shorter ones are padded, so nothing is cut.
        long frames = paths.Select(path => WaveRepair.Inspect(path).Frames).DefaultIfEmpty().Max();
        take = take with
        {
            Frames = frames,
            EndReason = TakeEnd.Recovered,
            Markers = [.. take.Markers.Where(marker => marker.Frame < frames)],
        };
        foreach (string path in paths)
        {
            WaveRepair.Repair(path, frames, take.Cues());
        }

        new TakeJsonFile(new Disk(), files.Json).Replace(take);
        return take;
    }

    public static void RefuseIfInUse(string path)
    {
        if (IsInUse(path))
        {
            throw new InvalidInputException(
                $"'{path}' is still being recorded, or cannot be changed; stop the take or check its permissions.");
        }
    }

    /// <summary>The recorder's files are locked against this on Windows, and by an advisory lock elsewhere.</summary>
    public static bool IsInUse(string path)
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
}
