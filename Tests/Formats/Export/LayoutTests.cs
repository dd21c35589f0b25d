using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Export;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Export;

public sealed class LayoutTests : ExportFixture
{
    private const string TwelveChannels = "12 channels (FL+FR+FC+LFE+BL+BR+SL+SR+TFL+TFR+TBL+TBR)";

    /// <summary>
    /// ITU-R BS.2051's angles in the order of WAV's mask. The LFE channel's does not count, and in 5.1 the rear pair
    /// stands at ±110°.
    /// </summary>
    private static readonly (double Azimuth, double Elevation)[] Loudspeakers =
    [
        (30, 0), (-30, 0), (0, 0), (0, 0), (135, 0), (-135, 0), (90, 0), (-90, 0),
        (45, 30), (-45, 30), (135, 30), (-135, 30),
    ];

    /// <summary>The limits are the manual's figures, which are rounded.</summary>
    [Theory]
    [InlineData("5.1", AmbisonicOrder.First, 23, 1.2)]
    [InlineData("5.1", AmbisonicOrder.Second, 24, 1.6)]
    [InlineData("5.1", AmbisonicOrder.Third, 22, 1.8)]
    [InlineData("7.1", AmbisonicOrder.First, 6, 0.5)]
    [InlineData("7.1", AmbisonicOrder.Second, 5, 1.2)]
    [InlineData("7.1", AmbisonicOrder.Third, 9, 1.5)]
    [InlineData("7.1.4", AmbisonicOrder.First, 14, 0.7)]
    [InlineData("7.1.4", AmbisonicOrder.Second, 9, 1.4)]
    [InlineData("7.1.4", AmbisonicOrder.Third, 10, 1.7)]
    public void OnTheHorizonTheEnergyVectorPointsAtTheSourceAndLoudnessIsEven(
        string layout, AmbisonicOrder order, int degrees, double spreadDb)
    {
        Input(Waves([.. Enumerable.Range(0, 360).Select(azimuth => ((double)azimuth, 0.0))]));

        AudioBuffer feeds = AudioFiles.Read(Export("out.wav", new() { Layout = Layout(layout), Order = order }));

        double[] energies = new double[360];
        for (int azimuth = 0; azimuth < 360; azimuth++)
        {
            Position vector = default;
            for (int channel = 0; channel < feeds.Channels; channel++)
            {
                double energy = Math.Pow(feeds[channel][azimuth], 2);
                (double around, double up) = Loudspeakers[channel];
                around = layout == "5.1" ? Math.Clamp(around, -110, 110) : around;
                vector += Direction.FromDegrees(around, up).At(energy);
                energies[azimuth] += energy;
            }

            Assert.InRange(Direction.Towards(vector).DegreesTo(Direction.FromDegrees(azimuth, 0)), 0, degrees + 0.5);
        }

        Assert.InRange(10 * Math.Log10(energies.Max() / energies.Min()), 0, spreadDb + 0.05);
        Assert.Equal(1, energies.Average(), 0.001);
        Assert.Equal(0, TensorPrimitives.MaxMagnitude<float>(feeds[3]));
    }

    [Theory]
    [InlineData("stereo", 80, 0, 0)]
    [InlineData("stereo", -80, 0, 1)]
    [InlineData("5.1", 45, 0, 0)]
    [InlineData("5.1", -110, 0, 5)]
    [InlineData("7.1", 90, 0, 6)]
    [InlineData("7.1", -150, 0, 5)]
    [InlineData("7.1.4", -45, 50, 9)]
    [InlineData("7.1.4", 135, 50, 10)]
    public void ASourceIsLoudestInTheChannelOfItsDirection(string layout, double azimuth, double elevation, int channel)
    {
        Input(Waves((azimuth, elevation)));

        AudioBuffer feeds = AudioFiles.Read(Export("out.wav", new() { Layout = Layout(layout) }));

        Assert.Equal(channel, TensorPrimitives.IndexOfMaxMagnitude<float>(feeds.All));
    }

    [Theory]
    [InlineData("mic", "out.wav", "mono")]
    [InlineData("binaural", "out.wav", "stereo")]
    [InlineData("5.1", "out.wav", "5.1")]
    [InlineData("7.1", "out.caf", "7.1")]
    [InlineData("5.1", "out.flac", "5.1")]
    [InlineData("7.1", "out.opus", "7.1")]
    [InlineData("7.1.4", "out.wav", TwelveChannels)]
    [InlineData("ambix", "out.opus", "ambisonic 3")]
    public void FfmpegSeesTheLayout(string layout, string name, string expected)
    {
        Input(Noise(16, 2000));

        string described = Probe(Export(name, new() { Layout = Layout(layout) }));

        // Later versions of ffmpeg have a name for it.
        Assert.Contains($"channel_layout={expected}\n", described.Replace("=7.1.4\n", $"={TwelveChannels}\n"));
    }

    [Fact]
    public void TheVirtualMicrophonePointsWhereTheListenerFaces()
    {
        Input(Waves((90, 30), (-90, -30), (0, 0)));

        AudioBuffer heard = AudioFiles.Read(
            Export("out.wav", new() { Layout = ExportLayout.Microphone, Head = new HeadPose(90, 30, 0) }));

        Assert.InRange(LargestDifference([1, 0, 0.5f], heard.All), 0, 1e-5);
    }

    [Fact]
    public void AListenerWhoTurnsLeftHasTheLeftInFront()
    {
        Input(Waves((90, 0)));

        AudioBuffer turned = AudioFiles.Read(Export("out.wav", new() { Head = new HeadPose(90, 0, 0) }));

        Assert.InRange(LargestDifference(Waves((0, 0)).All, turned.All), 0, 1e-5);
    }

    [Fact]
    public void BinauralIsAlignedAndLouderInTheNearEar()
    {
        Input(Listening.PlaneWave(90, 0, 3000, n => n == 2040 ? 1 : 0));

        AudioBuffer ears = AudioFiles.Read(Export("out.wav", new() { Layout = ExportLayout.Binaural }));

        Assert.Equal(3000, ears.Length);
        Assert.InRange(TensorPrimitives.IndexOfMaxMagnitude<float>(ears[0]), 2040 - 24, 2040 + 4);
        Assert.InRange(LevelDb(ears[0]) - LevelDb(ears[1]), 6, 30);
    }

    /// <summary>One sample from each direction.</summary>
    private static AudioBuffer Waves(params (double Azimuth, double Elevation)[] directions)
    {
        var field = new AudioBuffer(16, directions.Length);
        foreach ((int frame, (double azimuth, double elevation)) in directions.Index())
        {
            foreach ((int acn, double gain) in Harmonics.Of(Direction.FromDegrees(azimuth, elevation), 16).Index())
            {
                field[acn][frame] = (float)gain;
            }
        }

        return field;
    }
}
