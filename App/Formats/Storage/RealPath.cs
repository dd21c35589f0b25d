namespace RealtimeEncoder.Formats.Storage;

/// <summary>Sees through the different spellings that one file can have.</summary>
public static class RealPath
{
    /// <summary>Linux gives up on a path after this many symbolic links.</summary>
    private const int MaxLinks = 40;

    /// <summary>The full path with every symbolic link in it followed. The file need not exist.</summary>
    public static string Of(string path)
    {
        int linksLeft = MaxLinks;
        return Resolve(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)), ref linksLeft);
    }

    public static bool SameFile(string first, string second)
    {
        var (a, b) = (new FileInfo(Of(first)), new FileInfo(Of(second)));

        // Whether case matters depends on the drive, not the system: a recorder's card ignores it under Linux too.
        return a.FullName == b.FullName
            || (a.FullName.Equals(b.FullName, StringComparison.OrdinalIgnoreCase)
                && a.Exists && b.Exists && a.Length == b.Length && a.LastWriteTimeUtc == b.LastWriteTimeUtc);
    }

    private static string Resolve(string fullPath, ref int linksLeft)
    {
        if (Path.GetDirectoryName(fullPath) is not { } parent)
        {
            return fullPath;
        }

        string folder = Resolve(parent, ref linksLeft);
        string entry = Path.Combine(folder, Path.GetFileName(fullPath));
        return new FileInfo(entry).LinkTarget is { } target && linksLeft-- > 0
            ? Resolve(Path.TrimEndingDirectorySeparator(Path.GetFullPath(target, folder)), ref linksLeft)
            : entry;
    }
}
