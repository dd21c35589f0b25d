using System.Numerics.Tensors;
using System.Text.Json.Nodes;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Tests.EndToEnd;

/// <summary>Three bursts of noise from known directions, one after another, and what a take of them must be.</summary>
internal static class ThreeSounds
{
    public const string Rig = "irregular";
    public const int Rate = 48_000;

    private const int BurstFrames = Rate / 2;
    private const int SlotFrames = BurstFrames + (Rate / 10);

    private static readonly Direction[] Directions =
        [Direction.FromDegrees(40, 0), Direction.FromDegrees(-120, 30), Direction.FromDegrees(170, -35)];

    /// <summary>The five microphones, over a faint noise so that the very first sample is not zero.</summary>
    public static AudioBuffer Microphones { get; } = Simulate();

    /// <summary>
    /// Checks a take of the sounds. Only one without late frames equals <c>encode</c>, so a busy machine tries again
    /// with a slower clock.
    /// </summary>
    /// <param name="record">
    /// Given a folder and by how much to slow the clock, leaves stats.json there and a take that began at or before the
    /// sounds' first sample.
    /// </param>
    /// <param name="encode">Runs <c>rtenc encode</c> of the same build, from one file to another.</param>
    public static void CheckTake(Action<TempFolder, int> record, Action<string, string> encode)
    {
        foreach (int slowness in (int[])[1, 4, 16])
        {
            using var folder = new TempFolder();
            record(folder, slowness);
            JsonNode stats = JsonNode.Parse(File.ReadAllText(folder["stats.json"]));
            Assert.Equal(("neural", Rate), ((string)stats["encoder"], (int)stats["sampleRate"]));
            Assert.Equal(0, (int)stats["droppedFrames"]);
            if ((int)stats["lateBlocks"] == 0)
            {
                CheckFiles(folder, encode);
                return;
            }
        }

        Assert.Fail("Frames were late even with the slowest clock.");
    }

    private static void CheckFiles(TempFolder folder, Action<string, string> encode)
    {
        AudioBuffer microphones = AudioFiles.Read(folder["Scene-T001_mics.wav"]);
        AudioBuffer ambix = AudioFiles.Read(folder["Scene-T001_ambix.wav"]);
        int start = microphones[0].IndexOfAnyExcept(0);
        Assert.Equal((9, microphones.Length), (ambix.Channels, ambix.Length));
        AudioBuffer recorded = microphones.Copy(.., start..(start + Microphones.Length));
        Assert.Equal(0, Signals.LargestDifference(Microphones.All, recorded.All));

        foreach ((int slot, Direction direction) in Directions.Index())
        {
            AudioBuffer burst = ambix.Copy(.., (start + (slot * SlotFrames))..(start + ((slot + 1) * SlotFrames)));
            Assert.InRange(ArrivalDirection.Of(burst, Rate).DegreesTo(direction), 0, 10);
        }

        encode(folder["Scene-T001_mics.wav"], folder["encoded.wav"]);
        Assert.InRange(Signals.LargestDifference(AudioFiles.Read(folder["encoded.wav"]).All, ambix.All), 0, 1e-5);
    }

    private static AudioBuffer Simulate()
    {
        SoundSource[] sources = [.. Directions.Select((direction, slot) =>
        {
            float[] signal = new float[Directions.Length * SlotFrames];
            Signals.Noise(1, BurstFrames, seed: slot)[0].CopyTo(signal.AsSpan(slot * SlotFrames));
            return new SoundSource(signal, direction.At(2));
        })];
        AudioBuffer microphones =
            new Scene(Shoebox.Anechoic, default, sources).Record(RigLibrary.Load(Rig).Rig, Rate).Microphones;
        AudioBuffer floor = Signals.Noise(microphones.Channels, microphones.Length, seed: 9, deviation: 1e-5);
        TensorPrimitives.Add(microphones.All, floor.All, microphones.All);
        return microphones;
    }
}
