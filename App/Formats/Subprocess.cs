using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats;

/// <summary>
/// Starts other programs with no shell in between. The caller has the other end of their three standard streams. On
/// Windows they share no console with this one; on Unix a Ctrl-C reaches them too, unless they ignore it.
/// </summary>
public static class Subprocess
{
    private const string Rtenc = "rtenc";

    /// <summary>Starts the <c>rtenc</c> that is running, or that lies beside the program that is.</summary>
    /// <param name="mayBeKilled">Spares it the runtime's diagnostic sockets, which it would leave behind.</param>
    /// <exception cref="InvalidInputException">It is missing or cannot be run.</exception>
    public static Process StartRtenc(IEnumerable<string> arguments, bool mayBeKilled)
    {
        string running = Environment.ProcessPath ?? "dotnet", beside = Path.Combine(AppContext.BaseDirectory, Rtenc);
        ProcessStartInfo start =
            Path.GetFileNameWithoutExtension(running) == "dotnet" ? new(running, [beside + ".dll", .. arguments])
            : Assembly.GetEntryAssembly()?.GetName().Name == Rtenc ? new(running, arguments)
            : new(OperatingSystem.IsWindows() ? beside + ".exe" : beside, arguments);
        start.Environment[FrontEnd.WindowVariable] = FrontEnd.IsWindow ? "1" : "0";
        if (mayBeKilled)
        {
            start.Environment["DOTNET_EnableDiagnostics"] = "0";
        }

        return Start(start, "the program");
    }

    /// <summary>Ends a process at once, and waits for it to be gone.</summary>
    public static void Kill(Process process, TimeSpan timeout)
    {
        try
        {
            process.Kill();
        }
        catch (Win32Exception)
        {
            // Windows refuses to end a process that is already ending.
        }

        process.WaitForExit(timeout);
    }

    /// <param name="package">What the user should install again if it does not start.</param>
    internal static Process Start(ProcessStartInfo start, string package)
    {
        start.CreateNoWindow = true;
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception cause)
        {
            throw new InvalidInputException($"'{start.FileName}' does not start; install {package} again.", cause);
        }
    }
}
