using System.Collections.Concurrent;
using System.Diagnostics;
using System.IO.Pipes;
using System.Runtime.InteropServices;
using System.Text.Json;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Threading;
using RealtimeEncoder.Plugins.Transport;

namespace RealtimeEncoder.Plugins.Hosting;

/// <summary>The child process, which is the only place where a plug-in's code ever runs.</summary>
public static partial class PluginHost
{
    /// <summary>The first argument of the child. The second is the name of the engine's pipe.</summary>
    public const string Command = "plugin-host";

    private const int StackBytes = 16 << 20;

    /// <summary>
    /// SEM_FAILCRITICALERRORS and SEM_NOGPFAULTERRORBOX: a crash must end the process, not open a dialog.
    /// </summary>
    private const uint NoErrorDialogs = 0x1 | 0x2;

    private static readonly TimeSpan ClosingTime = TimeSpan.FromSeconds(1);
    private static readonly ConcurrentQueue<HostRequest> Requests = [];
    private static readonly BlockingCollection<HostReply> Replies = [];
    private static HostedChain? _chain;
    private static volatile bool _isOrphaned;

    /// <summary>Serves the engine until that closes the standard input, as it also does by dying.</summary>
    public static void Run(string pipeName)
    {
        // Ctrl-C reaches every process of the terminal, and the engine still needs this one to finish its take.
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        PosixSignalRegistration[] ignored =
            [.. signals.Select(signal => PosixSignalRegistration.Create(signal, context => context.Cancel = true))];

        var pipe = new NamedPipeClientStream(pipeName);
        pipe.Connect(TimeSpan.FromSeconds(10));
        var main = new Thread(() => MainLoop.Run(Tick), StackBytes) { IsBackground = true, Name = "Plug-in main" };
        if (OperatingSystem.IsWindows())
        {
            SetErrorMode(NoErrorDialogs);
            AudioPriority.ExemptProcessFromThrottling();
            main.SetApartmentState(ApartmentState.STA);
        }

        main.Start();
        new Thread(() => Listen(pipe)) { IsBackground = true, Name = "Plug-in requests" }.Start();
        Console.OpenStandardInput().CopyTo(Stream.Null);
        _isOrphaned = true;
        MainLoop.Wake();
        Thread.Sleep(ClosingTime);
        GC.KeepAlive(ignored);
        End();
    }

    /// <summary>An ordinary exit would run the plug-ins' static destructors, in which many crash or hang.</summary>
    private static void End() => Process.GetCurrentProcess().Kill();

    private static void Listen(Stream pipe)
    {
        using var reader = new StreamReader(pipe);
        try
        {
            while (reader.ReadLine() is { } line)
            {
                Requests.Enqueue(JsonSerializer.Deserialize(line, HostProtocol.Default.HostRequest)!);
                MainLoop.Wake();
                HostReply reply = Replies.Take();
                pipe.Write([.. JsonSerializer.SerializeToUtf8Bytes(reply, HostProtocol.Default.HostReply), .. "\n"u8]);
            }
        }
        catch (IOException)
        {
            // The engine has gone, which the standard input shows too.
        }
    }

    private static bool Tick()
    {
        if (_isOrphaned)
        {
            _chain?.Dispose();
            End();
        }

        while (Requests.TryDequeue(out HostRequest? request))
        {
            Replies.Add(Serve(request));
        }

        return _chain?.Idle() ?? false;
    }

    private static HostReply Serve(HostRequest request)
    {
        try
        {
            if (request.Verb == HostVerb.Describe)
            {
                return new HostReply { Plugins = PluginProbe.Describe(request.Entry!.Path) };
            }

            _chain ??= new HostedChain(request.Options!, request.MemoryName!);
            return _chain.Serve(request);
        }
        catch (InvalidInputException refusal)
        {
            return new HostReply { Refusal = refusal.Message };
        }
    }

    [LibraryImport("kernel32")]
    private static partial void SetErrorMode(uint mode);
}
