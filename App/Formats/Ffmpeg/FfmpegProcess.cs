using System.Diagnostics;
using System.Text;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats.Ffmpeg;

/// <summary>One run of ffmpeg or ffprobe, with no shell in between. Disposing or cancelling it ends the run.</summary>
internal sealed class FfmpegProcess : IDisposable
{
    private readonly Process _process;
    private readonly string _failure;
    private readonly CancellationToken _cancel;
    private readonly CancellationTokenRegistration _killing;
    private readonly Thread _listener;
    private string? _firstError;

    /// <param name="failure">Begins the message if the run fails.</param>
    public FfmpegProcess(string program, IEnumerable<string> arguments, string failure, CancellationToken cancel)
    {
        (_failure, _cancel) = (failure, cancel);
        _process = Subprocess.Start(
            new(program, arguments) { StandardOutputEncoding = Encoding.UTF8, StandardErrorEncoding = Encoding.UTF8 },
            "ffmpeg");
        _killing = cancel.Register(_process.Kill);
        _listener = new Thread(Listen) { IsBackground = true, Name = "ffmpeg's messages" };
        _listener.Start();
    }

    /// <summary>What the program reads as pipe:0.</summary>
    public Stream Input => _process.StandardInput.BaseStream;

    /// <summary>What the program writes to pipe:1.</summary>
    public Stream Output => _process.StandardOutput.BaseStream;

    /// <summary>Reads all of the output as text, and then does as <see cref="Finish"/>.</summary>
    public string ReadToEnd()
    {
        string text = _process.StandardOutput.ReadToEnd();
        Finish();
        return text;
    }

    /// <summary>Closes the input and waits for the end. Read the output to its end first.</summary>
    /// <returns>The first error that the program went on from, such as a damaged packet. Null if there was none.</returns>
    /// <exception cref="InvalidInputException">The program failed.</exception>
    public string? Finish()
    {
        Input.Dispose();
        _process.WaitForExit();
        _listener.Join();
        _cancel.ThrowIfCancellationRequested();
        return _process.ExitCode == 0 ? _firstError : throw new InvalidInputException(
            $"{_failure} (ffmpeg says: {_firstError ?? $"exit code {_process.ExitCode}"}).");
    }

    public void Dispose()
    {
        _killing.Dispose();
        Subprocess.Kill(_process, Timeout.InfiniteTimeSpan);
        _listener.Join();
        Input.Dispose();
        Output.Dispose();
        _process.Dispose();
    }

    /// <summary>Keeps the first message, which names the cause, without its "[mov @ 0x55d0]" or "file:…:".</summary>
    private void Listen()
    {
        using StreamReader errors = _process.StandardError;
        while (errors.ReadLine() is { } line)
        {
            int start = line.StartsWith('[') ? line.IndexOf("] ", StringComparison.Ordinal)
                : line.StartsWith("file:", StringComparison.Ordinal) ? line.LastIndexOf(": ", StringComparison.Ordinal)
                : -1;
            _firstError ??= line[(start + 1)..].Trim().TrimEnd('.') is { Length: > 0 } message ? message : null;
        }
    }
}
