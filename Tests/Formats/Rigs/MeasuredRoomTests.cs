using System.Numerics.Tensors;
using System.Text.Json;
using System.Text.Json.Nodes;
using PureHDF;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Calibration.Claps;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Tests.Rigs;

/// <summary>Calibration and measuring with real speech and measured responses.</summary>
public class MeasuredRoomTests(ITestOutputHelper log)
{
    private const int Rate = 48000;

    /// <summary>The six matched microphones of the R3VIVAL array.</summary>
    internal static readonly Position[] OpenArray =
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
        return Resampler.Convert(speech, 16000, Rate)[0].ToArray();
    });

    [Theory]
    [InlineData(0)]
    [InlineData(7)]
    [InlineData(10)]
    public void RealOpenArrayRaisesNoAlarm(int room)
    {
        (Rig rig, AudioBuffer heard) = InLaboratory(room);
        AssertNoAlarm(RigCalibration.Run(new RigDocument(rig), heard, Rate));
        Assert.Empty(FaultyRigs.Alarms(rig, heard, Rate));
    }

    /// <summary>The azimuths in the files' names run clockwise.</summary>
    [Fact]
    public void AVoiceInARealRoomIsHeardWhereItsLoudspeakerStood()
    {
        var rig = new RigDocument(new Rig("Laboratory", Boundary.Open, OpenArray));
        string[] responses = Directory.GetFiles(Needs.Data("rooms"), "RLR*025*");
        Assert.NotEmpty(responses);
        foreach (string path in responses)
        {
            var voice = new AudioBuffer(6, 3 * Rate);
            Convolution.Add(Speech.Value.AsSpan(0, voice.Length), AudioFiles.Read(path).Copy(..6, ..(Rate / 2)), voice);
            double azimuth = -double.Parse(Path.GetFileName(path).Split('_')[3].AsSpan(1, 3), provider: null);

            double error = Direction.Towards(DirectionCheck.Hear(rig, voice, Rate).Value)
                .DegreesTo(Direction.FromDegrees(azimuth, 0));

            log.WriteLine($"{azimuth}°: {error:0.0}° off");
            Assert.InRange(error, 0, 10);
        }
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

        AudioBuffer heard = Spoken(responses.Rewired(points));

        AssertNoAlarm(RigCalibration.Run(new RigDocument(rig), heard, Rate));
        Assert.Empty(FaultyRigs.Alarms(rig, heard, Rate));
    }

    [Theory]
    [InlineData(0, 5, 8, 11, 17)]
    [InlineData(1, 4, 9, 13, 16)]
    [InlineData(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15)]
    public void RealCapsulesOnASphereRaiseNoAlarm(params int[] capsules)
    {
        string path = Needs.Data("capsules/zylia-talker.wav");
        double[][] places = JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(path, ".json")))["positions"]
            .Deserialize<double[][]>();
        var rig = new Rig("Sphere", Boundary.Rigid,
            capsules.Select(capsule => new Position(places[capsule][0], places[capsule][1], places[capsule][2])));
        using var reader = Formats.Audio.AudioReader.Open(path);

        Assert.Empty(FaultyRigs.Alarms(rig, AudioFiles.Read(path).Rewired(capsules), reader.SampleRate));
    }

    /// <summary>The loudspeakers stand in one plane, and the azimuths in the files' names run clockwise.</summary>
    [Fact]
    public void ClicksGiveARealArrayWithinThreeMillimetresAndItsHeightsAreKept()
    {
        string[] rooms = [.. Directory.GetFiles(Needs.Data("rooms"), "RLR*").Order(StringComparer.Ordinal)
            .OrderBy(path => path.Contains("_S000") ? 0 : path.Contains("_S270") ? 1 : 2)];
        var rough = new Rig("Rough", Boundary.Open, OpenArray.Select((place, index) =>
            place + new Position(0.004 * (index < 2 ? 1 - (2 * index) : 0), 0.1 * place.Y, 0)));
        ClapListener refining = new(6, Rate, new(rough), ""), blind = new(6, Rate, null, "");
        foreach (AudioBuffer click in rooms.Select(path => AudioFiles.Read(path).Rewired(1, 0, 2, 3, 4, 5)))
        {
            var second = new AudioBuffer(6, Rate);
            for (int input = 0; input < 6; input++)
            {
                TensorPrimitives.Multiply(click[input][..(Rate / 4)], 0.1f, second[input][(Rate / 2)..]);
            }

            refining.Write(second, Rate);
            blind.Write(second, Rate);
        }

        RigMeasurement measurement = refining.Finish();

        Position[] errors = [.. measurement.Measured.Rewired([1, 0, 2, 3, 4, 5]).Geometry.Microphones
            .Zip(OpenArray, (found, nominal) => found - nominal)];
        double worstMetres = errors.Max(error => Math.Max(Math.Abs(error.X), Math.Abs(error.Y)));
        log.WriteLine(
            $"x and y: {1000 * errors.Average(e => e.Length):0.0} mm on average, {1000 * worstMetres:0.0} at worst");
        Assert.InRange(worstMetres, 0, 0.003);
        Assert.All(errors, error => Assert.Equal(0, error.Z, 2e-5));
        Assert.Contains(measurement.Findings, finding => finding.Text.Contains("input 1 is microphone 2"));
        Assert.Contains("one height", Assert.Single(blind.Finish().Findings).Text);
    }

    [Fact]
    public void SpeechAsLoudAsTheClapsIsNotTakenForThem()
    {
        var clapping = new Clapping { SpacingSeconds = 0.7, Count = 16 };
        Rig rig = SampleRigs.Irregular;
        AudioBuffer claps = clapping.Record(rig), talk = new Scene(
            new(new(6.1, 5.2, 3.2), 0.2), new(2.9, 2.4, 1.5), [new(Speech.Value, new(2, 1.7, 1.7))]).Record(rig, Rate)
                .Microphones;
        TensorPrimitives.Multiply(
            talk.All,
            Math.Abs(TensorPrimitives.MaxMagnitude<float>(claps.All) / TensorPrimitives.MaxMagnitude<float>(talk.All)),
            talk.All);
        var listener = new ClapListener(5, Rate, null, "");
        for (int clap = 0; clap < clapping.Count; clap++)
        {
            // Everything is said before the first clap, and a second of it again before each of the others.
            AudioBuffer said = clap == 0 ? talk : talk.Copy(.., ((clap - 1) * 9 * Rate / 10)..(clap * 9 * Rate / 10));
            listener.Write(said, said.Length);
            listener.Write(claps.Copy(.., clapping.StartOf(clap)..clapping.StartOf(clap + 1)), clapping.StartOf(1) - 1);
        }

        Position[] found = [.. listener.Finish().Measured.Geometry.Microphones];
        Assert.InRange(found.Zip(rig.Microphones.Centred(), (a, b) => (a - b).Length).Average(), 0, 0.001);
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
