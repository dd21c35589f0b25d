namespace RealtimeEncoder.Engine.Recording;

/// <summary>Keeps a take's JSON whole on the disk at every moment, and final even if the disk is full.</summary>
internal sealed class TakeJsonFile(Disk disk, string path)
{
    /// <summary>Spaces after an open take's JSON, which hold room on the disk for the final one.</summary>
    private static readonly byte[] Reserve = [.. Enumerable.Repeat((byte)' ', 16 << 10)];

    /// <summary>Where the next version is written before it takes the file's place.</summary>
    public static string DraftOf(string path) => path + ".new";

    /// <summary>Fails if the file exists, so that two recorders cannot claim one name.</summary>
    public void Create(TakeInfo take) => Write(path, take);

    public void Replace(TakeInfo take)
    {
        string draft = DraftOf(path);
        try
        {
            File.Delete(draft);
            Write(draft, take);
            File.Move(draft, path, overwrite: true);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The disk is full, the folder has been renamed, or on Windows someone is reading the file. None of that
            // must stop the audio, and an open take can wait for the next try.
            if (take.EndReason != TakeEnd.Open)
            {
                using var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 0);
                TakeJson.Write(file, take);
                file.SetLength(file.Position);
                file.Flush(flushToDisk: true);
                File.Delete(draft);
            }
        }
    }

    private void Write(string target, TakeInfo take)
    {
        Stream file = disk.Create(target);
        try
        {
            using (file)
            {
                TakeJson.Write(file, take);
                file.Write(take.EndReason == TakeEnd.Open ? Reserve : []);
                disk.Sync(file);
            }
        }
        catch (IOException)
        {
            File.Delete(target);
            throw;
        }
    }
}
