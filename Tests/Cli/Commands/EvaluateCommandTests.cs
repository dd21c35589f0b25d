using System.Text.Json;
using System.Xml.Linq;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Tests.Commands;

public sealed class EvaluateCommandTests : EngineCommandTests
{
    public EvaluateCommandTests()
    {
        SceneRecording scene = new Scene(
            new(new(6, 5, 3), 0.15), new(2, 2, 1.5), [new(Signals.Noise(1, 12000)[0].ToArray(), new(4, 3, 1))])
            .Record(RigLibrary.Load("tetra").Rig, 16000);
        AudioFiles.Write(Folder["mics.wav"], scene.Microphones, 16000);
        AudioFiles.Write(Folder["reference.wav"], scene.Ambisonics, 16000);
    }

    [Fact]
    public void ARecordingIsScoredAsATableAsJsonAndAsAPlot()
    {
        Succeed("evaluate ./mics.wav ./reference.wav --rig tetra --json ./scores.json --plot ./plot.svg");

        JsonElement[] rows = [.. ReadJson("scores.json").GetProperty("results").EnumerateArray()];
        Assert.Equal(
            ["1 linear", "1 parametric", "1 neural", "2 linear", "2 parametric", "2 neural"],
            rows.Select(row => $"{row.GetProperty("order")} {row.GetProperty("encoder")}"));
        double[] scores = [.. rows.Select(row => row.GetProperty("scores").GetProperty("siSdrDb").GetDouble())];
        Assert.True(scores[5] > scores[3] + 2, Output);
        Assert.Contains(FormattableString.Invariant($"{scores[5]:0.00}"), Output);
        Assert.Contains("parametric", XDocument.Load(Folder["plot.svg"]).Root.Value);
    }

    [Fact]
    public void SimulatedScenesAreTheSameEachTime()
    {
        const string Command =
            "evaluate --audio ./ --sets Sphere --scenes 1 --encoder gashp --parametric off --order 1";
        Succeed(Command);
        string first = Output;
        Succeed(Command);

        Assert.Equal(first, Output);
        Assert.Matches(@"sphere +1 +gashp", Output);
    }

    [Theory]
    [InlineData("evaluate ./mics.wav --rig tetra", "nothing to compare")]
    [InlineData("evaluate ./reference.wav ./mics.wav --rig tetra --json ./scores.json", "has 9 channels")]
    [InlineData("evaluate ./mics.wav ./reference.wav --rig tetra --json ./mics.wav --force", "mics.wav")]
    [InlineData("evaluate --audio ./ --sets hall", "no set 'hall'")]
    public void BadInputIsRefused(string commandLine, string reason) => AssertRefused(commandLine, reason);
}
