using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;

namespace RealtimeEncoder.Engine.Remote;

/// <summary>Finds a profile's engine, or starts one: the <c>rtenc serve</c> that lies beside this program.</summary>
public static class EngineLauncher
{
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(60);

    /// <inheritdoc cref="EngineClient.TryAttach" path="/param"/>
    /// <exception cref="InvalidInputException">The engine does not start.</exception>
    public static EngineClient Attach(EnginePipe pipe, Action<Message> receive)
    {
        if (EngineClient.TryAttach(pipe, receive) is { } running)
        {
            return running;
        }

        string complaint = "it did not answer";
        Process engine = Subprocess.StartRtenc(["serve", "--profile", pipe.ProfileFolder], mayBeKilled: false);
        engine.ErrorDataReceived += (_, line) => complaint = line.Data?.TrimEnd('.') ?? complaint;
        engine.BeginErrorReadLine();
        engine.BeginOutputReadLine();
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < StartTimeout && !engine.WaitForExit(50);)
        {
            if (EngineClient.TryAttach(pipe, receive) is { } started)
            {
                return started;
            }
        }

        throw new InvalidInputException(
            $"The audio engine did not start ({complaint}); run 'rtenc doctor' in a terminal.");
    }
}
