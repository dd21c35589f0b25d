using System.Runtime.InteropServices;

namespace RealtimeEncoder.CommandLine;

/// <summary>
/// While it exists, Ctrl-C, SIGTERM and a closed console cancel <see cref="Token"/> instead of ending the process,
/// so that a command can close or delete its files.
/// </summary>
public sealed class Interruption : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interruption()
    {
        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        _registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public CancellationToken Token => _source.Token;

    /// <summary>Gives the signals back. The token's source stays, as a handler may still be running.</summary>
    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in _registrations)
        {
            registration.Dispose();
        }
    }

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        _source.Cancel();
        if (OperatingSystem.IsWindows() && context.Signal is PosixSignal.SIGHUP or PosixSignal.SIGTERM)
        {
            // Windows ends the process as soon as the handler of a closed console or a shutdown returns.
            Thread.Sleep(Timeout.Infinite);
        }
    }
}
