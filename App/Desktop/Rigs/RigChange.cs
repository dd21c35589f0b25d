using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Desktop.Rigs;

internal static class RigChange
{
    /// <summary>Settings for another rig, which may have another number of microphones.</summary>
    /// <param name="origins">The <see cref="MicrophoneRow.Origin"/> of each microphone.</param>
    public static SessionSettings WithRig(this SessionSettings settings, RigDocument rig, IEnumerable<int?> origins)
    {
        int count = rig.Geometry.Microphones.Length;
        return settings with
        {
            Rig = rig,
            Device = settings.Device with
            {
                // The demo simulates one input for each microphone.
                Inputs = Preferences.IsDemo(settings)
                    ? [.. Enumerable.Range(1, count)]
                    : Rewire(settings.Device.Inputs, origins),
            },
            Encoder = RigReport.SuitsNeuralEncoder(count)
                ? settings.Encoder
                : settings.Encoder with { Kind = EncoderKind.Linear },
            Monitor = settings.Monitor with { SoloInput = Math.Min(count, settings.Monitor.SoloInput) },
        };
    }

    /// <summary>A microphone stays on its input, and a new one takes the lowest that is free.</summary>
    private static int[] Rewire(IReadOnlyList<int> before, IEnumerable<int?> origins)
    {
        int?[] kept = [.. origins.Select(origin => origin < before.Count ? before[origin.Value] : (int?)null)];
        var free = new Queue<int>(Enumerable.Range(1, kept.Length).Where(input => !kept.Contains(input)));
        return [.. kept.Select(input => input ?? free.Dequeue())];
    }
}
