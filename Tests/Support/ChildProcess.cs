using System.Diagnostics;
using System.Globalization;
using System.Text;
using Xunit;

namespace RealtimeEncoder.Tests;

/// <summary>Another program, with its output collected. Disposing it ends it.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();
    private readonly Thread[] _readers;

    /// <param name="environment">Variables to add; a null value removes one.</param>
    public ChildProcess(
        string program,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string> environment = null,
        string folder = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder,
        };
        foreach ((string name, string value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start);
        _process.StandardInput.Close();
        _readers = [Collect(_process.StandardOutput, _output), Collect(_process.StandardError, _error)];
    }

    public int Id => _process.Id;

    public bool HasExited => _process.HasExited;

    public int ExitCode => _process.ExitCode;

    /// <summary>Standard output so far.</summary>
    public string Output => Text(_output);

    /// <summary>Standard error so far.</summary>
    public string Error => Text(_error);

    /// <summary>Runs a program that must succeed, and returns its standard output.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using var child = new ChildProcess(program, arguments);
        return child.Succeed().Output;
    }

    /// <summary>Waits for the program to end by itself.</summary>
    public ChildProcess Finish(int limitSeconds = 180)
    {
        Assert.True(
            _process.WaitForExit(limitSeconds * 1000), $"{_process.StartInfo.FileName} hangs.\n{Output}{Error}");

        // A server that the program started may hold the pipes open for ever.
        Array.ForEach(_readers, reader => reader.Join(TimeSpan.FromSeconds(3)));
        return this;
    }

    /// <summary>Waits for the program to end with exit code 0.</summary>
    public ChildProcess Succeed(int limitSeconds = 180)
    {
        Finish(limitSeconds);
        Assert.True(ExitCode == 0, $"{_process.StartInfo.FileName} exited with {ExitCode}.\n{Output}{Error}");
        return this;
    }

    /// <summary>Sends a Unix signal, such as "TERM".</summary>
    public void Signal(string name) => Run("sh", "-c", $"kill -{name} {Id.ToString(CultureInfo.InvariantCulture)}");

    public void Dispose()
    {
        _process.Kill(entireProcessTree: !_process.HasExited);
        _process.WaitForExit();
        _process.Dispose();
    }

    private static Thread Collect(StreamReader stream, StringBuilder text)
    {
        var thread = new Thread(() =>
        {
            while (stream.ReadLine() is { } line)
            {
                lock (text)
                {
                    text.Append(line).Append('\n');
                }
            }
        });
        thread.IsBackground = true;
        thread.Start();
        return thread;
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
