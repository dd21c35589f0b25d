using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Devices.Asio;

/// <summary>Loads an ASIO driver in a process of its own, which it may crash or hang.</summary>
public static partial class DriverProbe
{
    /// <summary>The hidden command of rtenc that calls <see cref="WriteInfo"/>.</summary>
    public const string Command = "asio-probe";

    /// <summary>Begins the line that holds the reply, because a driver may print lines of its own.</summary>
    private const string Mark = "rtenc-probe:";

    /// <summary>A driver that starts a USB interface or a background service can take many seconds.</summary>
    private static readonly TimeSpan DefaultTimeout = TimeSpan.FromSeconds(20);

    /// <summary>The child's part. It replies only after releasing the driver, which may crash too.</summary>
    public static void WriteInfo(string name, TextWriter output)
    {
        if (!OperatingSystem.IsWindows())
        {
            throw new InvalidInputException($"ASIO exists only on Windows; {Remedies.SeeDevices}.");
        }

        const uint NoCrashDialogs = 0x3;
        _ = SetErrorMode(NoCrashDialogs);
        DeviceInfo info;
        try
        {
            using var driver = new LoadedDriver(name);
            info = driver.Describe();
        }
        catch (InvalidInputException problem)
        {
            info = Unusable(name, problem.Message);
        }

        output.WriteLine();
        output.WriteLine(Mark + JsonSerializer.Serialize(info));
    }

    internal static DeviceInfo Inspect(string name, TimeSpan? timeout = null)
    {
        ReopenDelay.Await(name);
        using Process child = Subprocess.StartRtenc([Command, "--", name], mayBeKilled: true);
        _ = child.StandardError.BaseStream.CopyToAsync(Stream.Null);
        Task<DeviceInfo?> reply = Task.Factory.StartNew(
            () => ReadReply(child.StandardOutput), TaskCreationOptions.LongRunning);
        bool inTime = reply.Wait(timeout ?? DefaultTimeout);

        // Most drivers serve one program at a time, so the child has to be gone before this one may load it.
        Subprocess.Kill(child, DriverCall.Timeout);
        ReopenDelay.Begin(name);
        return (inTime ? reply.Result : null) ?? Unusable(
            name,
            $"The ASIO driver '{name}' {(inTime ? "crashes" : "hangs")} when it is loaded; plug in its interface, "
                + "or install or remove the driver.");
    }

    private static DeviceInfo? ReadReply(StreamReader output)
    {
        while (output.ReadLine() is { } line)
        {
            if (line.StartsWith(Mark, StringComparison.Ordinal))
            {
                return JsonSerializer.Deserialize<DeviceInfo>(line[Mark.Length..]);
            }
        }

        return null;
    }

    private static DeviceInfo Unusable(string name, string problem) => new(name, 0, 0, 0) { Problem = problem };

    [LibraryImport("kernel32")]
    private static partial uint SetErrorMode(uint mode);
}
