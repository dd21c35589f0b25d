using System.Globalization;
using System.Text;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Tests.Rigs;

public sealed class RigFileTests : IDisposable
{
    private const string Clean = """
        { "version": 1, "name": "Küche", "boundary": "open", "maxGainDb": 22.5, "mounting": "inverted",
          "highPassHz": 40, "microphones": [ { "x": 0.03, "y": 0.01, "z": 0.02, "trimDb": -1.5 },
            { "x": -0.03, "y": 0, "z": 0, "inverted": true, "responseDb": [1, 0, 0, 0, 0, 0, 0, 0, 0, -0.5] } ] }
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void EveryFieldIsReadAndWrittenBack()
    {
        RigDocument rig = RigFile.Parse(RigFile.ToText(RigFile.Parse(Clean, "rig.json")), "copy.json");
        Assert.Equal(
            ("Küche", 22.5, 40, Mounting.Inverted), (rig.Rig.Name, rig.Rig.MaxGainDb, rig.HighPassHz, rig.Mounting));
        Assert.Equal(new Position(0.03, 0.01, 0.02), rig.Geometry.Microphones[0]);
        Assert.Equal((-1.5, true, -0.5), (rig.Inputs[0].TrimDb, rig.Inputs[1].Inverted, rig.Inputs[1].ResponseDb[9]));
    }

    [Theory]
    [InlineData("upright", 0.03, 0.01, 0.02)]
    [InlineData("Inverted", 0.03, -0.01, -0.02)]
    [InlineData("endfire", 0.02, 0.01, -0.03)]
    [InlineData("90,0,0", -0.01, 0.03, 0.02)]
    public void MountingMovesTheMicrophones(string mounting, double x, double y, double z)
    {
        RigDocument mounted = RigFile.Parse(Clean, "rig.json") with { Mounting = Mounting.Parse(mounting) };
        Position first = RigFile.Parse(RigFile.ToText(mounted), "rig.json").Rig.Microphones[0];
        Assert.Equal(0, (first - new Position(x, y, z)).Length, 1e-12);
    }

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(12000, true)]
    public void EncodingDoesNotMatter(int codePage, bool marked)
    {
        var encoding = Encoding.GetEncoding(codePage);
        File.WriteAllBytes(_folder["rig.json"], [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Clean)]);
        AssertSameAsClean(RigLibrary.Load(_folder["rig.json"]));
    }

    [Fact]
    public void LegacyCodePageIsReadAsWesternWithAWarning()
    {
        File.WriteAllText(_folder["rig.json"], Clean, Encoding.Latin1);
        RigDocument rig = RigFile.Load(_folder["rig.json"]);
        Assert.Equal("Küche", rig.Rig.Name);
        Assert.Contains("UTF-8", Assert.Single(rig.Warnings));
    }

    [Fact]
    public void TakesJsonGivesItsRig()
    {
        File.WriteAllText(_folder["take.json"], $$"""{ "version": 1, "name": "Scene-T001", "rig": {{Clean}} }""");
        AssertSameAsClean(RigFile.Load(_folder["take.json"]));
    }

    [Theory]
    [InlineData("x,y,z\n1,2,3")]
    [InlineData("""{ "GenericLayout": { "Elements": [] } }""")]
    public void OtherProgramsLayoutIsSentToTheImporter(string text)
    {
        File.WriteAllText(_folder["rig"], text);
        Assert.Contains("rig import", Assert.Throws<InvalidInputException>(() => RigFile.Load(_folder["rig"])).Message);
    }

    [Theory]
    [InlineData("\"open\",", "\"OPEN\", // a frame\r\n /* of wire */")]
    [InlineData("} ] }", "}, ], }")]
    [InlineData("\"x\"", "\"X\"")]
    [InlineData("maxGainDb", "MAX_GAIN_DB")]
    [InlineData("0.03", "3e-2")]
    [InlineData("22.5", "\"22.5\"")]
    [InlineData("\"version\": 1,", "\"comment\": \"mine\",")]
    public void TypingHabitsDoNotMatter(string clean, string typed) =>
        AssertSameAsClean(RigFile.Parse(Clean.Replace(clean, typed), "rig.json"));

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    [InlineData("ar-SA")]
    public void LocaleDoesNotMatter(string locale)
    {
        string expected = RigFile.ToText(RigFile.Parse(Clean, "rig.json"));
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        string shouted = Clean.ToUpperInvariant().Replace("KÜCHE", "Küche").Replace("TRUE", "true");
        Assert.Equal(expected, RigFile.ToText(RigFile.Parse(shouted, "rig.json")));
    }

    [Theory]
    [InlineData("boundary", "boundry", "\"boundry\"; did you mean \"boundary\"?")]
    [InlineData("microphones", "mics", "\"mics\"; did you mean \"microphones\"?")]
    [InlineData("trimDb", "trim", "entry 1 of \"microphones\" has the unknown key \"trim\"")]
    [InlineData("\"z\": 0,", "\"zz\": 0,", "\"zz\"; did you mean \"z\"?")]
    [InlineData("\"z\": 0,", "", "entry 2 of \"microphones\" has no \"z\"")]
    [InlineData("\"z\": 0,", "\"z\": 0, \"Z\": 1,", "\"z\" twice")]
    [InlineData("0.0", "", "centimetres")]
    [InlineData("0.01", "\"0,01\"", "is \"0,01\"; write a number")]
    [InlineData("0.01", "0,01", "line 2")]
    [InlineData("\"open\"", "\"closed\"", "\"open\" or \"rigid\"")]
    [InlineData("\"version\": 1", "\"version\": 3, \"nome\": 0", "version 3")]
    [InlineData("-1.5", "90", "from -40 to 40")]
    [InlineData("[1, 0,", "[", "has 8 gains")]
    [InlineData("\"inverted\",", "\"sideways\",", "not a mounting")]
    public void MistakeIsNamed(string clean, string typed, string message)
    {
        var error = Assert.Throws<InvalidInputException>(() => RigFile.Parse(Clean.Replace(clean, typed), "rig.json"));
        Assert.Contains(message, error.Message);
        Assert.Contains("rig.json", error.Message);
    }

    [Fact]
    public void KeyThatResemblesNoneIsIgnoredWithAWarning() => Assert.Contains(
        "\"author\"", Assert.Single(RigFile.Parse(Clean.Replace("\"version\"", "\"author\""), "rig.json").Warnings));

    [Fact]
    public void OversizedFileIsRefused()
    {
        File.WriteAllText(_folder["rig.json"], Clean + new string(' ', TextFile.DefaultMaxBytes));
        Assert.Contains(
            "1024 KB", Assert.Throws<InvalidInputException>(() => RigFile.Load(_folder["rig.json"])).Message);
    }

    [Fact]
    public void EveryFileInPresetsIsBuiltIn()
    {
        string[] files = Directory.GetFiles(Path.Combine(Repository.Root, "Presets"), "*.json");
        Assert.Equal(
            files.Select(Path.GetFileNameWithoutExtension).Order(), RigLibrary.Presets.Select(p => p.Key).Order());
        Assert.All(RigLibrary.Presets, preset => Assert.InRange(preset.Document.Rig.Microphones.Length, 4, 5));
        Assert.Equal(0.06, RigLibrary.Load("C-5-6").Rig.MeanRadiusMetres, 1e-6);
        Assert.Contains("'tetra'", Assert.Throws<InvalidInputException>(() => RigLibrary.Load("tetar")).Message);
    }

    [Fact]
    public Task DamagedFilesAreReadOrRefused() => Mutations.Survive(
        Encoding.UTF8.GetBytes(Clean), bytes => RigFile.ToText(RigFile.Parse(TextFile.Decode(bytes), "rig.json")));

    private static void AssertSameAsClean(RigDocument rig)
    {
        Assert.Equal(RigFile.ToText(RigFile.Parse(Clean, "rig.json")), RigFile.ToText(rig));
        Assert.Empty(rig.Warnings);
    }
}
