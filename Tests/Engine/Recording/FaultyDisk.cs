using RealtimeEncoder.Engine.Recording;

namespace RealtimeEncoder.Tests.Recording;

/// <summary>Real files on a disk that stalls, fills up or limits their size when a test says so.</summary>
internal sealed class FaultyDisk : Disk
{
    private const int NoSpace = 28;

    private long _usedBytes;
    private int _syncs;

    public long CapacityBytes { get; init; } = 1L << 40;

    public long FileLimitBytes { get; init; } = long.MaxValue;

    public bool IsStalled { get; set; }

    public bool IsUnplugged { get; set; }

    public bool IsUnmounted { get; set; }

    /// <summary>Is asked before each file is created, and may throw.</summary>
    public Action<string> BeforeCreating { get; set; } = _ => { };

    /// <summary>A folder on another disk, which has none of this one's faults.</summary>
    public string? Spare { get; init; }

    /// <summary>Whether a write is held up now.</summary>
    public bool IsBlocking { get; private set; }

    public int Syncs => _syncs;

    public override Stream Create(string path)
    {
        BeforeCreating(path);
        return Path.GetDirectoryName(path) == Spare ? base.Create(path) : new FaultyFile(this, path);
    }

    public override string? VolumeOf(string folder) => IsUnmounted ? "/" : "/card/";

    public override string? SpareFolder() => Spare;

    public override void Sync(Stream file) => Interlocked.Increment(ref _syncs);

    public override long? FreeBytes(string folder) => CapacityBytes - _usedBytes;

    public override long MaxFileBytes(string folder) => FileLimitBytes;

    private sealed class FaultyFile(FaultyDisk disk, string path)
        : FileStream(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0)
    {
        public override void Write(ReadOnlySpan<byte> buffer) => Write(buffer.ToArray(), 0, buffer.Length);

        /// <summary>Like a real disk, it takes what fits before it fails.</summary>
        public override void Write(byte[] buffer, int offset, int count)
        {
            while (disk.IsBlocking = disk.IsStalled)
            {
                Thread.Sleep(5);
            }

            if (disk.IsUnplugged)
            {
                throw new IOException("Input/output error");
            }

            long before = Length;
            int fits = (int)Math.Min(count, before - Position + disk.CapacityBytes - disk._usedBytes);
            base.Write(buffer, offset, fits);
            disk._usedBytes += Length - before;
            if (fits < count || Length > disk.FileLimitBytes)
            {
                throw new IOException("No space left on device", NoSpace);
            }
        }
    }
}
