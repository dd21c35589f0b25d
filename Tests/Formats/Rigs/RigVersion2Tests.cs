using System.Numerics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Rigs.Import;

namespace RealtimeEncoder.Tests.Rigs;

public sealed class RigVersion2Tests : IDisposable
{
    private const string Pair = """
        { "version": 2, "boundary": "rigid", "sphereRadius": 0.05, "microphones": [
          { "x": 0.06, "y": 0, "z": 0, "pattern": "Figure 8", "azimuth": 90 },
          { "x": 0, "y": 0, "z": 0.05, "pattern": 0.41, "azimuth": -30, "elevation": 10 } ] }
        """;

    private static readonly Direction Oblique = Direction.FromDegrees(40, 20);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void PatternsAndTheSphereAreWrittenBackAndTurnWithTheMounting()
    {
        string text = RigFile.ToText(RigFile.Parse(Pair, "rig.json") with { Mounting = Mounting.Inverted });
        RigDocument rig = RigFile.Parse(text, "copy.json");

        Assert.Contains("\"version\": 2", text);
        Assert.Equal([new(1, 90, 0), new PolarPattern(0.41, -30, 10)], rig.Geometry.Patterns.ToArray());
        Assert.Equal(0.05, rig.Rig.SphereRadiusMetres);
        Assert.Equal(0, rig.Rig.Patterns[1].Axis.DegreesTo(Direction.FromDegrees(30, -10)), 1e-4);
        Assert.Contains("\"version\": 1", RigFile.ToText(RigLibrary.Load("sphere")));
    }

    [Theory]
    [InlineData("\"Figure 8\"", "\"kidney\"", "write omni, subcardioid")]
    [InlineData("0.41", "1.2", "a number from 0 to 1")]
    [InlineData(", \"azimuth\": 90", "", "does not say where it points")]
    [InlineData("0.05, \"m", "0.08, \"m", "inside the rigid sphere")]
    [InlineData("\"rigid\"", "\"open\"", "set the boundary to rigid")]
    [InlineData("\"sphereRadius\": 0.05", "\"responsesDelaySamples\": 5", "name their SOFA file")]
    [InlineData("\"sphereRadius\": 0.05", "\"responses\": \"gone.sofa\"", "gone.sofa' does not exist")]
    public void MistakeIsNamed(string clean, string typed, string message) => Assert.Contains(
        message,
            Assert.Throws<InvalidInputException>(() => RigFile.Parse(Pair.Replace(clean, typed), "rig.json")).Message);

    [Fact]
    public void FirstVersionFileWithAPatternOfItsOwnStillOpens()
    {
        RigDocument rig = RigFile.Parse("""
            { "version": 1,
              "microphones": [ { "x": 0, "y": 0, "z": 0, "pattern": "EM272" }, { "x": 0.1, "y": 0, "z": 0 } ] }
            """, "rig.json");
        Assert.False(rig.Rig.IsDirectional);
        Assert.Contains("\"pattern\", which is ignored", Assert.Single(rig.Warnings));
    }

    [Theory]
    [InlineData("as they are")]
    [InlineData("estimated")]
    [InlineData("delays apart")]
    [InlineData("source at changing distances")]
    public void ResponsesGiveThePlaneWavesOfTheArrayThatWasMeasured(string form)
    {
        bool isEstimated = form is "estimated" or "source at changing distances";
        new ArraySofaBuilder
        {
            Gain = isEstimated ? -0.003 : 1,
            SeparateDelays = form == "delays apart",
            JitterSamples = form == "source at changing distances" ? 9 : 0,
        }.Write(_folder["device.sofa"]);

        AssertHearsLikeTheOpenArray(Load(isEstimated ? null : ArraySofaBuilder.DelaySamples).Rig, [0, 1, 2, 3, 4]);
    }

    [Fact]
    public void RewiredRigSavedElsewhereStillFindsEachReceiver()
    {
        new ArraySofaBuilder().Write(_folder["device.sofa"]);
        string copy = Path.Combine(Directory.CreateDirectory(_folder["other"]).FullName, "copy.json");

        RigFile.Save(Load(ArraySofaBuilder.DelaySamples).Rewired([4, 0, 2, 1]), copy, force: false);

        Assert.Contains("\"../device.sofa\"", File.ReadAllText(copy));
        AssertHearsLikeTheOpenArray(RigFile.Load(copy).Rig, [4, 0, 2, 1]);
        Assert.Throws<InvalidInputException>(() =>
            RigFile.Save(RigFile.Load(copy), _folder["device.sofa"], force: true));
    }

    [Fact]
    public void SofaFileAloneImportsAsARigAndPartialCoverageIsReported()
    {
        new ArraySofaBuilder { Directions = [.. SphereGrid.Fibonacci(400).Where(d => d.Z > 0)] }.Write(
            _folder["up.sofa"]);

        RigDocument rig = RigImport.Load(_folder["up.sofa"]).ToRig(new());

        Assert.Equal(SampleRigs.Irregular.Microphones.ToArray(), rig.Geometry.Microphones);
        Assert.Contains("with none below", Assert.Single(new RigReport(rig).Warnings));
        AssertHearsLikeTheOpenArray(rig.Rig, [0, 1, 2, 3, 4]);
    }

    [Theory]
    [InlineData("text", "not in the netCDF-4")]
    [InlineData("four receivers", "has 4 receivers and the rig 5 microphones")]
    [InlineData("three directions", "cover 3 directions")]
    [InlineData("spectra", "transfer functions")]
    [InlineData("silent", "silent")]
    [InlineData("NaN", "not a number")]
    [InlineData("delay past the end", "outside their length")]
    public void UnusableResponsesAreRefusedWithTheCause(string fault, string cause)
    {
        var builder = new ArraySofaBuilder();
        (fault switch
        {
            "four receivers" => builder with { Microphones = [.. builder.Microphones[..4]] },
            "three directions" => builder with { Directions = builder.Directions[..3] },
            "spectra" =>
                builder with { Alter = file => (file["Data.Real"], _) = (file["Data.IR"], file.Remove("Data.IR")) },
            "silent" => builder with { Gain = 0 },
            "NaN" => builder with { Gain = double.NaN },
            _ => builder,
        }).Write(_folder["device.sofa"]);
        if (fault == "text")
        {
            File.WriteAllText(_folder["device.sofa"], "These are no responses.");
        }

        string message =
            Assert.Throws<InvalidInputException>(() => Load(fault == "delay past the end" ? 5000 : null)).Message;
        Assert.Contains(cause, message);
        Assert.Contains("device.sofa", message);
    }

    [Fact]
    public void TableGivesPatternsAndMayBeMarkdown()
    {
        Rig rig = RigImport.Parse("""
            | mic | x (cm) | y (cm) | z (cm) | pattern | azimuth |
            |---|:--|--:|---|---|---|
            | 2 | 0 | 1 | 0 | figure-8 | -90 |
            | 1 | 1 | 0 | 0 | omni | 0 |
            """, "table.md").ToRig(new()).Rig;

        Assert.Equal([new(0.01, 0, 0), new Position(0, 0.01, 0)], rig.Microphones.ToArray());
        Assert.Equal([default, new PolarPattern(1, -90, 0)], rig.Patterns.ToArray());
    }

    [Fact]
    public void ATablesAimsWaitForAPatternThatIsGivenLater()
    {
        ImportedLayout layout = RigImport.Parse("x (cm),y (cm),z (cm),azimuth,elevation\n3,3,3,0,0\n3,-3,3,20,90", "t");

        Assert.Equal(
            [new(0.5, 0, 0), new PolarPattern(0.5, 20, 90)],
            layout.ToRig(new() { Gradients = [0.5] }).Rig.Patterns.ToArray());
        Assert.Contains("angles are left out", Assert.Single(layout.ToRig(new()).Warnings));
    }

    [Theory]
    [InlineData("cardioid", 0.5, "\"serial\".")]
    [InlineData("EM272", 0, "\"type\", \"serial\".")]
    public void AColumnOfAnotherNameIsReadOrNamed(string cell, double gradient, string unread)
    {
        ImportedLayout layout =
            RigImport.Parse($"x (cm),y (cm),z (cm),type,serial\n3,3,3,{cell},7\n3,-3,3,{cell},9", "t");

        Assert.All(layout.ToRig(new()).Rig.Patterns, pattern => Assert.Equal(gradient, pattern.Gradient));
        Assert.Equal($"These columns are not read: {unread}", Assert.Single(layout.Notes));
    }

    [Theory]
    [InlineData("4.03 4.03 1.53\n4.03 3.97 1.47\n3.97 4.03 1.47", "add --centre")]
    [InlineData("4 4 4\n4 -4 -4\n-4 4 -4", "centimetres or millimetres")]
    [InlineData("0.03 0.03 -0.03 -0.03 0\n0.03 -0.03 0.03 -0.03 0\n0.03 -0.03 -0.03 0.03 0", "may be transposed")]
    [InlineData("0.03 0.03 -0.03 -0.03\n0.03 -0.03 0.03 -0.03\n0.03 -0.03 -0.03 0.03", "may be transposed")]
    public void TableOfAnotherKindGetsTheRightHint(string table, string hint) => Assert.Contains(hint, Assert
        .Throws<InvalidInputException>(() => RigImport.Parse(table, "t").ToRig(new() { Unit = LengthUnit.Metres }))
            .Message);

    private static void AssertHearsLikeTheOpenArray(Rig rig, int[] microphones)
    {
        const double Hz = 4000;
        foreach ((int input, int microphone) in microphones.Index())
        {
            double leadMetres = SampleRigs.Irregular.Microphones[microphone].Dot(Oblique.At(1));
            Complex expected = Complex.FromPolarCoordinates(1, Math.Tau * Hz * leadMetres / 343);
            Assert.InRange((new Steering(rig, Hz).PlaneWaves([Oblique])[input, 0] - expected).Magnitude, 0, 0.1);
        }
    }

    private RigDocument Load(double? delaySamples)
    {
        var rig = new RigDocument(SampleRigs.Irregular) { Responses = new(_folder["device.sofa"], delaySamples) };
        RigFile.Save(rig, _folder["rig.json"], force: true);
        return RigFile.Load(_folder["rig.json"]);
    }
}
