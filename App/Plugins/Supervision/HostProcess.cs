using System.Diagnostics;
using System.IO.Pipes;
using System.Text.Json;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Plugins.Hosting;
using RealtimeEncoder.Plugins.Transport;

namespace RealtimeEncoder.Plugins.Supervision;

/// <summary>A running <see cref="PluginHost"/>, and the pipe to it. One thread at a time.</summary>
internal sealed class HostProcess : IDisposable
{
    public const int PollMilliseconds = 100;

    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan ClosingTimeout = TimeSpan.FromSeconds(2);

    private readonly NamedPipeServerStream _pipe;
    private readonly StreamReader _reader;
    private readonly Process _process;

    public HostProcess()
    {
        SharedAudio.RequireSupport();
        string name = $"rtenc-{Guid.NewGuid():N}"[..22];
        _pipe = new NamedPipeServerStream(
            name,
            PipeDirection.InOut,
            1,
            PipeTransmissionMode.Byte,
            PipeOptions.Asynchronous | (OperatingSystem.IsLinux() ? PipeOptions.CurrentUserOnly : PipeOptions.None));
        _reader = new StreamReader(_pipe);
        try
        {
            _process = Subprocess.StartRtenc([PluginHost.Command, name], mayBeKilled: true);
            Id = _process.Id;
            Discard(_process.StandardOutput);
            Discard(_process.StandardError);
            Await(_pipe.WaitForConnectionAsync(), StartTimeout, () => false);
        }
        catch (Exception failure) when (failure is InvalidInputException or HostLostException)
        {
            _pipe.Dispose();
            _process?.Dispose();
            throw new IOException("The plug-in host, which is rtenc, does not start; install it again.", failure);
        }
    }

    public int Id { get; }

    public bool HasExited => _process.HasExited;

    /// <summary>Asks the host, and waits for its reply. Throws <see cref="HostLostException"/> if none comes.</summary>
    /// <param name="request">What to ask.</param>
    /// <param name="timeout">How long the host may take before it is ended.</param>
    /// <param name="giveUp">Asked every <see cref="PollMilliseconds"/> whether to end it sooner.</param>
    public HostReply Call(HostRequest request, TimeSpan timeout, Func<bool> giveUp)
    {
        byte[] line = [.. JsonSerializer.SerializeToUtf8Bytes(request, HostProtocol.Default.HostRequest), .. "\n"u8];
        try
        {
            Await(_pipe.WriteAsync(line).AsTask(), timeout, giveUp);
            Task<string?> reply = _reader.ReadLineAsync();
            Await(reply, timeout, giveUp);
            return JsonSerializer.Deserialize(reply.Result ?? "", HostProtocol.Default.HostReply)!;
        }
        catch (Exception failure) when (failure is AggregateException or IOException or JsonException)
        {
            throw End(isHang: false);
        }
    }

    /// <summary>Ends the process at once, and returns the exception that says why.</summary>
    public HostLostException End(bool isHang)
    {
        Subprocess.Kill(_process, ClosingTimeout);
        return new HostLostException(isHang);
    }

    /// <summary>Gives the plug-ins a moment to close.</summary>
    public void Dispose()
    {
        _process.StandardInput.BaseStream.Dispose();
        if (!_process.WaitForExit(ClosingTimeout))
        {
            End(isHang: true);
        }

        _pipe.Dispose();
        _process.Dispose();
    }

    /// <summary>Plug-ins print freely, which would garble the meters. <c>RTENC_PLUGIN_LOG=1</c> shows it.</summary>
    private static void Discard(StreamReader output) => new Thread(() =>
    {
        using Stream source = output.BaseStream;
        bool isShown = Environment.GetEnvironmentVariable("RTENC_PLUGIN_LOG") == "1";
        try
        {
            source.CopyTo(isShown ? Console.OpenStandardError() : Stream.Null, bufferSize: 4096);
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException)
        {
            // The host or the terminal has gone.
        }
    })
    { IsBackground = true, Name = "Plug-in output" }.Start();

    /// <summary>Counts its own waits and not the clock, which also runs while the machine sleeps.</summary>
    private void Await(Task task, TimeSpan timeout, Func<bool> giveUp)
    {
        for (int waited = PollMilliseconds; !task.Wait(PollMilliseconds); waited += PollMilliseconds)
        {
            if (_process.HasExited)
            {
                throw new HostLostException(isHang: false);
            }

            if (waited >= timeout.TotalMilliseconds || giveUp())
            {
                throw End(isHang: true);
            }
        }
    }
}
