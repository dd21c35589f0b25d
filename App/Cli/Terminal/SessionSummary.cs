using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live;

namespace RealtimeEncoder.Cli.Terminal;

/// <summary>The lines that are printed before and after a session.</summary>
internal static class SessionSummary
{
    public static void WriteOpening(TextWriter output, LiveSession session)
    {
        SessionStatus status = session.CurrentStatus;
        DeviceFormat device = status.Device;
        string compute = status.Compute is null ? "" : $" on {status.Compute} ({status.ComputeReason})";
        output.WriteLine($"{device.Name}: {device.SampleRate} Hz, buffer {device.BlockFrames}, "
            + $"order {(int)session.Settings.Encoder.Order}, {OptionTypes.Word(status.Encoder)} encoder{compute}, "
            + $"{1000.0 * status.PhonesLatencySamples / device.SampleRate:0.0} ms to the headphones, "
            + $"and {1000.0 * device.RoundTripSamples() / device.SampleRate:0.0} ms in the device.");
        if (Routing(device) is { } routing)
        {
            output.WriteLine(routing);
        }

        // The demo is heard on a real output, so only the settings say whether there are microphones.
        if (session.Settings.Device is { Inputs.Count: > 0, Backend: not AudioBackend.File }
            && device.Outputs.Any(channel => channel > 0))
        {
            output.WriteLine("The microphones are live on those outputs: loudspeakers there will howl. "
                + "Choose others with --outputs.");
        }
    }

    public static void WriteEnd(TextWriter output, SessionStatus end) => output.WriteLine(
        $"Ran for {(double)end.Frames / end.Device.SampleRate:0.0} s: {end.LateBlocks} of {end.Blocks} frames late, "
        + $"{end.Xruns} xruns, {end.DroppedFrames} samples dropped.");

    private static string? Routing(DeviceFormat device) => device switch
    {
        { Backend: AudioBackend.File } => null,
        { Outputs: var outputs } when outputs.All(channel => channel == 0) => "Nothing goes to the device's outputs.",
        { Outputs: [0, .., int left, int right] } =>
            $"The headphones are on outputs {left} and {right}; the Ambisonics goes only to the take.",
        { Outputs: [.., 0, 0] } => $"AmbiX is on outputs {string.Join(',', device.Outputs.SkipLast(2))}.",
        { Outputs: [.., int left, int right] } =>
            $"AmbiX is on outputs {string.Join(',', device.Outputs.SkipLast(2))}, headphones on {left},{right}.",
        _ => null,
    };
}
