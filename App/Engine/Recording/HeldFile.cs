namespace RealtimeEncoder.Engine.Recording;

/// <summary>
/// A file of a take that is open. On Unix it may be deleted or moved at any moment, and then lives on only as long as
/// it is held.
/// </summary>
internal sealed class HeldFile(Disk disk, string path) : IDisposable
{
    /// <summary>What a copy leaves free for the take that is still going on.</summary>
    private const long SpareBytes = 32 << 20;

    private FileInfo _entry = new(path);
    private string? _unfinishedCopy;

    public Stream Stream { get; private set; } = disk.Create(path);

    /// <summary>Whether its name still leads to it, and not to nothing or to another file. Does not allocate.</summary>
    public bool IsInPlace()
    {
        _entry.Refresh();
        try
        {
            // Windows lets nobody replace the file, and may be late to show its length.
            return _entry.Exists && (OperatingSystem.IsWindows() || _entry.Length == Stream.Length);
        }
        catch (IOException)
        {
            return false;
        }
    }

    /// <summary>
    /// Makes sure that a path leads to this content, by copying it there if need be, and holds that file.
    /// </summary>
    public void PutAt(string target)
    {
        if (_entry.FullName == Path.GetFullPath(target) && IsInPlace())
        {
            return;
        }

        if (disk.FreeBytes(Path.GetDirectoryName(Path.GetFullPath(target))!) < Stream.Length + SpareBytes)
        {
            throw new IOException("there is no room for a copy");
        }

        if (target == _unfinishedCopy)
        {
            File.Delete(target);
        }
        else if (File.Exists(target))
        {
            File.Move(target, $"{target}.{DateTime.Now:HHmmssfff}.other");
        }

        // If this fails, the original is still held for another try, and the copy has as much as could be read.
        Stream copy = disk.Create(target);
        try
        {
            _unfinishedCopy = target;
            Stream.Position = 0;
            Stream.CopyTo(copy);
            disk.Sync(copy);
            (Stream, copy, _entry, _unfinishedCopy) = (copy, Stream, new FileInfo(target), null);
        }
        finally
        {
            copy.Dispose();
        }
    }

    public void Dispose() => Stream.Dispose();
}
