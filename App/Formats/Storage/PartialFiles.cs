using System.Diagnostics;
using System.Globalization;

namespace RealtimeEncoder.Formats.Storage;

/// <summary>The hidden names under which outputs are written. A program that is killed leaves its own behind.</summary>
internal static class PartialFiles
{
    public static string NewName() =>
        FormattableString.Invariant($".rtenc-{Environment.ProcessId}-{Guid.NewGuid():N}.part");

    /// <summary>A writer holds a lock on its file, except just after creating and just before renaming it.</summary>
    public static void RemoveAbandoned(string folder)
    {
        foreach (string path in Directory.GetFiles(folder, ".rtenc-*.part").Where(path => !HasLiveWriter(path)))
        {
            try
            {
                File.OpenHandle(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None).Dispose();
                File.Delete(path);
            }
            catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
            {
                // Another computer is writing it, or it is another user's.
            }
        }
    }

    private static bool HasLiveWriter(string path)
    {
        if (Path.GetFileName(path).Split('-') is not [_, var digits, _]
            || !int.TryParse(digits, CultureInfo.InvariantCulture, out int id))
        {
            return false;
        }

        try
        {
            Process.GetProcessById(id).Dispose();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }
}
