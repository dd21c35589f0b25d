using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Streaming;
using static RealtimeEncoder.Tests.Fields;
using static RealtimeEncoder.Tests.Scenes;

namespace RealtimeEncoder.Tests.Runtime;

/// <summary>The shipped model on other rigs than five healthy omnis, and on streams with gaps.</summary>
public class AnyRigTests(ITestOutputHelper output)
{
    private static readonly Rig Tetrahedron = SampleRigs.Tetrahedron;

    [Theory]
    [InlineData("Scattered 4")]
    [InlineData("Scattered 6")]
    [InlineData("Scattered 16")]
    [InlineData("A-format")]
    [InlineData("Headworn")]
    [InlineData("Measured Sphere")]
    public void OneModelBeatsTheBestFixedFilterOfEveryRig(string name)
    {
        Rig rig = SampleRigs.Named(name);
        SceneRecording scene = InRoom(rig, Rate, Babble(1.5));
        double neural = Accuracy(scene, Encode(rig, Rate, scene.Microphones, Defaults), ..);
        Assert.InRange(neural - Accuracy(scene, EncodeLinearly(rig, Rate, scene.Microphones), ..), 3, 30);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(0)]
    public void WindDoesNotSwellTheBass(double maxGainDb)
    {
        var rig = new Rig("Windy", Boundary.Open, Tetrahedron.Microphones, maxGainDb);
        SceneRecording scene = InRoom(rig, Rate, Babble(2));
        double level = Math.Pow(10, (Signals.LevelDb(scene.Microphones.All) - 3) / 20);
        Wind.Add(scene.Microphones, Rate, level, new Random(3));
        AudioBuffer encoded = Encode(rig, Rate, scene.Microphones, Defaults);
        Assert.InRange(BandDb(encoded, Rate, 1..4, 20, 300) - BandDb(scene.Ambisonics, Rate, 1..4, 20, 300), -12, 3);
    }

    [Fact]
    public void WithADeadCapsuleItStillBeatsTheBestFixedFilterOfTheOthers()
    {
        SceneRecording scene = InRoom(Tetrahedron, Rate, Babble(3));
        AudioBuffer others = EncodeLinearly(Tetrahedron.Select([1, 2, 3, 4]), Rate, scene.Microphones.Copy(1.., ..));
        scene.Microphones[0][Rate..].Clear();
        AudioBuffer encoded = Encode(Tetrahedron, Rate, scene.Microphones, Defaults);
        Assert.InRange(Accuracy(scene, encoded, ^Rate..) - Accuracy(scene, others, ^Rate..), 5, 30);
    }

    [Fact]
    public void BeingToldOfSkippedFramesKeepsTheEchoesInStep()
    {
        var layout = new StftLayout(Rate);
        var design = new LinearDesign(SampleRigs.Irregular, layout);
        SceneRecording scene = InRoom(SampleRigs.Irregular, Rate, Babble(3));
        using INetwork network = NeuralModel.Shipped.CreateNetwork(SampleRigs.Irregular, layout, MeanOnly, design);
        double ErrorDb(bool isTold)
        {
            (FrameAnalyser analyser, var frame) = (design.CreateAnalyser(false), new AnalysedFrame(5, layout.Bins));
            (SpectralFrame[] heard, SpectralFrame[] errors) =
                (Stft.Analyse(layout, scene.Microphones), Stft.Analyse(layout, scene.Ambisonics));
            var result = new SpectralFrame(9, layout.Bins);
            network.Reset();
            return 10 * Math.Log10(Enumerable.Range(0, heard.Length).Sum(index =>
            {
                // From the second second on, three frames in twelve are skipped.
                analyser.Process(heard[index], frame);
                bool isRough = index >= 60;
                return isRough && index % 12 < 3 ? 0
                    : network.TryEncode(frame, isRough && isTold && index % 12 == 3 ? 3 : 0, result) && isRough
                    ? Math.Pow(TensorPrimitives.Distance<float>(result.All, errors[index].All), 2)
                    : 0;
            }));
        }

        (double told, double untold) = (ErrorDb(isTold: true), ErrorDb(isTold: false));
        output.WriteLine($"{told:0.00} dB when told, {untold:0.00} dB when not");
        Assert.InRange(untold - told, 0.1, 20);
    }

    private double Accuracy(SceneRecording scene, AudioBuffer encoded, Range time)
    {
        double decibels = SiSdr.Db(scene.Ambisonics.Copy(.., time), encoded.Copy(.., time), 9);
        output.WriteLine($"{decibels:0.0} dB");
        return decibels;
    }
}
