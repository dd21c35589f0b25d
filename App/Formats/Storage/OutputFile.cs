using System.Text;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats.Storage;

/// <summary>
/// A file that appears under its name whole or not at all. It is written beside its destination and renamed by
/// <see cref="Commit"/>; disposing it before that leaves the folder as it was.
/// </summary>
public sealed class OutputFile : IDisposable
{
    private readonly string _destination;
    private readonly string _partial;
    private readonly string _path;
    private readonly bool _force;
    private FileStream? _stream;

    private OutputFile(string path, bool force)
    {
        (_path, _destination, _force) = (path, RealPath.Of(path), force);
        PartialFiles.RemoveAbandoned(Path.GetDirectoryName(_destination)!);
        _partial = Path.Combine(Path.GetDirectoryName(_destination)!, PartialFiles.NewName());
        _stream = new PartialStream(_partial, FileMode.CreateNew, path);
    }

    /// <summary>A write that fails names the output, the cause and the remedy.</summary>
    public FileStream Stream => _stream ??= new PartialStream(_partial, FileMode.Open, _path);

    /// <param name="path">Where the file is to appear.</param>
    /// <param name="force">Whether an existing file may be replaced.</param>
    /// <param name="inputs">
    /// The files that the output is made from. Not even <paramref name="force"/> replaces one. A null is passed over.
    /// </param>
    public static OutputFile Create(string path, bool force, params IEnumerable<string?> inputs)
    {
        Check(path, force, inputs);
        try
        {
            return new OutputFile(path, force);
        }
        catch (Exception e) when (e is UnauthorizedAccessException or IOException)
        {
            throw new InvalidInputException(
                $"'{path}' cannot be created because its folder is read-only or full; choose another folder.", e);
        }
    }

    public static void WriteText(string path, string text, bool force, params IEnumerable<string?> inputs)
    {
        using OutputFile file = Create(path, force, inputs);
        file.Stream.Write(Encoding.UTF8.GetBytes(text));
        file.Commit();
    }

    /// <summary>Refuses what <see cref="Create"/> would refuse, so that a long job can fail before it starts.</summary>
    public static void Check(string path, bool force, params IEnumerable<string?> inputs)
    {
        if (string.IsNullOrWhiteSpace(path) || Path.EndsInDirectorySeparator(path) || Directory.Exists(path))
        {
            throw new InvalidInputException($"The output '{path}' is not the name of a file; give a file name.");
        }

        string real = RealPath.Of(path);
        if (Path.GetDirectoryName(real) is "/dev" or "/dev/pts" || real.StartsWith("/proc/", StringComparison.Ordinal))
        {
            throw new InvalidInputException($"The output '{path}' is a device or a pipe; name an ordinary file.");
        }

        if (!Directory.Exists(Path.GetDirectoryName(real)))
        {
            throw new InvalidInputException($"The folder for '{path}' does not exist; create it or choose another.");
        }

        if (inputs.Any(input => File.Exists(input) && RealPath.SameFile(input, real)))
        {
            throw new InvalidInputException($"The output '{path}' is also an input; choose another name for it.");
        }

        TakeGuard.Check(path);
        if (!force && File.Exists(real))
        {
            throw new InvalidInputException(
                $"'{path}' already exists; choose another name{FrontEnd.Says(", or add --force", "")}.");
        }
    }

    /// <summary>
    /// Closes the stream until it is next asked for, and gives the hidden name for another program's use.
    /// </summary>
    public string Lend()
    {
        _stream?.Dispose();
        _stream = null;
        return _partial;
    }

    public void Commit()
    {
        // Without the sync, a power cut after the rename could leave an empty file where a good one stood.
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();

        // A take may have begun under this name while the file was being written.
        TakeGuard.Check(_destination);
        File.Move(_partial, _destination, _force);
    }

    public void Dispose()
    {
        _stream?.Dispose();
        if (File.Exists(_partial))
        {
            File.Delete(_partial);
        }
    }

    /// <summary>A derived stream's spans arrive as arrays, so this sees every write.</summary>
    private sealed class PartialStream(string partial, FileMode mode, string output)
        : FileStream(partial, mode, FileAccess.ReadWrite, FileShare.None, bufferSize: 0)
    {
        public override void Write(byte[] buffer, int offset, int count)
        {
            try
            {
                base.Write(buffer, offset, count);
            }
            catch (Exception failure) when (WriteFailure.Explain(failure, output) is { } explained)
            {
                throw explained;
            }
        }

        public override void Flush(bool flushToDisk)
        {
            if (flushToDisk)
            {
                WriteFailure.Guard(output, () => base.Flush(flushToDisk: true));
            }
        }
    }
}
