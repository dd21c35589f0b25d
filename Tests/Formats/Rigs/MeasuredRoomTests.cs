using System.Numerics.Tensors;
using PureHDF;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Tests.Rigs;

/// <summary>Calibration on speech through measured responses, with one loudspeaker that stands still.</summary>
public class MeasuredRoomTests(ITestOutputHelper log)
{
    private const int Rate = 48000;

    /// <summary>The six matched microphones of the R3VIVAL array.</summary>
    private static readonly Position[] OpenArray =
    [
        new(0.048, 0, 0), new(-0.048, 0, 0), new(0, -0.033941, 0.033941), new(0, 0.033941, 0.033941),
        new(0, -0.033941, -0.033941), new(0, 0.033941, -0.033941),
    ];

    private static readonly Lazy<float[]> Speech = new(() =>
    {
        float[] joined = [.. Directory.GetFiles(Needs.Data("speech/test")).Order(StringComparer.Ordinal)
            .SelectMany(path => AudioFiles.Read(path)[0].ToArray()).Take(15 * 16000)];
        var speech = new AudioBuffer(1, joined.Length);
        joined.CopyTo(speech.All);
        return new Resampler(16000, Rate).Process(speech)[0].ToArray();
    });

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(10)]
    public void RealOpenArrayRaisesNoAlarm(int room)
    {
        (Rig rig, AudioBuffer heard) = InLaboratory(room);
        AssertNoAlarm(RigCalibration.Run(new RigDocument(rig), heard, Rate));
    }

    [Fact]
    public void MiswiringOfARealArrayIsFound()
    {
        (Rig rig, AudioBuffer heard) = InLaboratory(5);
        double ownTrimDb = TrimOfFourthDb(RigCalibration.Run(new RigDocument(rig), heard, Rate));
        heard = heard.Rewired(0, 2, 1, 3, 4);
        TensorPrimitives.Multiply(heard[3], -2, heard[3]);

        RigCalibration calibration = RigCalibration.Run(new RigDocument(rig), heard, Rate);

        Assert.Contains(calibration.Findings, finding =>
            finding.Text.StartsWith("Cables are swapped", StringComparison.Ordinal));
        Assert.Equal([3], Enumerable.Range(0, 5).Where(input => calibration.Corrected.Inputs[input].Inverted));
        Assert.Equal(ownTrimDb - 6.02, TrimOfFourthDb(calibration), 0.1);

        static double TrimOfFourthDb(RigCalibration run) =>
            run.Corrected.Inputs[3].TrimDb - run.Corrected.Inputs[0].TrimDb;
    }

    [Theory]
    [InlineData(7, 19, 26, 33, 48)]
    [InlineData(5, 12, 21, 38, 43)]
    public void RealRigidSphereRaisesNoAlarm(params int[] points)
    {
        using var sofa = H5File.OpenRead(Needs.Data("rooms/DRIR_CR1_VSA_50RS_L.sofa"));
        double[] places = sofa.Dataset("ReceiverPosition").Read<double[]>();
        double[] taps = sofa.Dataset("Data.IR").Read<double[]>();
        var responses = new AudioBuffer(places.Length / 3, taps.Length / (places.Length / 3));
        TensorPrimitives.ConvertTruncating<double, float>(taps, responses.All);
        var rig = new Rig("Sphere", Boundary.Rigid,
            points.Select(point => Direction.FromDegrees(places[3 * point], places[(3 * point) + 1]).At(places[2])));

        AssertNoAlarm(RigCalibration.Run(new RigDocument(rig), Spoken(responses.Rewired(points)), Rate));
    }

    private static (Rig Rig, AudioBuffer Heard) InLaboratory(int room)
    {
        string path = Directory.GetFiles(Needs.Data("rooms"), "RLR*").Order(StringComparer.Ordinal).ElementAt(room);
        int[] five = [.. Enumerable.Range(0, 6).Where(microphone => microphone != room % 6)];
        return (
            new Rig("Open", Boundary.Open, five.Select(microphone => OpenArray[microphone])),
            Spoken(AudioFiles.Read(path).Rewired(five)));
    }

    private static AudioBuffer Spoken(AudioBuffer responses)
    {
        var heard = new AudioBuffer(responses.Channels, Speech.Value.Length);
        Convolution.Add(Speech.Value, responses, heard);
        TensorPrimitives.Multiply(heard.All, 0.5f / TensorPrimitives.MaxMagnitude<float>(heard.All), heard.All);
        TensorPrimitives.Add(heard.All, Signals.Noise(heard.Channels, heard.Length, deviation: 3e-5).All, heard.All);
        return heard;
    }

    private void AssertNoAlarm(RigCalibration calibration)
    {
        log.WriteLine($"Trims: {string.Join(' ', calibration.Result.Inputs.Select(input => input.Correction.TrimDb))}");
        Assert.All(calibration.Findings, f => Assert.True(f.Severity is Severity.Fine or Severity.Advice, f.Text));
        Assert.Null(calibration.Result.ApparentScale);
    }
}
