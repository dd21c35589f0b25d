using System.IO.Pipes;
using System.Security.Cryptography;
using System.Text;

namespace RealtimeEncoder.Engine.Remote;

/// <summary>
/// Where the engine of one profile folder is reached. Only the same user can: Windows gives the pipe an access list,
/// and elsewhere the socket lies in a private folder and both ends check the other's user id.
/// </summary>
public sealed class EnginePipe
{
    private const PipeOptions Options = PipeOptions.Asynchronous | PipeOptions.CurrentUserOnly;

    /// <summary>The shortest limit on a socket's path, which is that of macOS.</summary>
    private const int MaxSocketPathBytes = 103;

    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly string _runFolder;

    public EnginePipe(string profileFolder)
    {
        ProfileFolder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(profileFolder));
        _runFolder = Path.Combine(ProfileFolder, "run");
        string socket = Path.Combine(_runFolder, "engine");
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes($"{Environment.UserName}\n{ProfileFolder}"));
        string shortName = $"rtenc-{Convert.ToHexStringLower(hash, 0, 8)}";
        Name = OperatingSystem.IsWindows() ? shortName
            : Encoding.UTF8.GetByteCount(socket) <= MaxSocketPathBytes ? socket
            : Path.Combine(Path.GetTempPath(), shortName, "engine");
    }

    public string ProfileFolder { get; }

    /// <summary>The pipe's name on Windows, and elsewhere the socket's path.</summary>
    public string Name { get; }

    /// <summary>Reserves the pipe until the result is disposed or the process dies. Null if another has it.</summary>
    public IDisposable? TryClaim()
    {
        Directory.CreateDirectory(_runFolder);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Directory.CreateDirectory(Path.GetDirectoryName(Name)!, Private).FullName, Private);
        }

        try
        {
            return File.OpenHandle(
                Path.Combine(_runFolder, "engine.lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException)
        {
            return null;
        }
    }

    public NamedPipeServerStream Listen() => new(
        Name, PipeDirection.InOut, NamedPipeServerStream.MaxAllowedServerInstances, PipeTransmissionMode.Byte, Options);

    /// <summary>Null if no engine is listening.</summary>
    public NamedPipeClientStream? TryConnect()
    {
        var pipe = new NamedPipeClientStream(".", Name, PipeDirection.InOut, Options);
        try
        {
            pipe.Connect(0);
            return pipe;
        }
        catch (Exception failure) when (failure is TimeoutException or IOException)
        {
            pipe.Dispose();
            return null;
        }
    }
}
