using System.Text;
using System.Text.Json.Nodes;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Text;
using RealtimeEncoder.Plugins;
using RealtimeEncoder.Plugins.Chains;
using RealtimeEncoder.Plugins.Discovery;

namespace RealtimeEncoder.Tests.Plugins;

public sealed class ChainFileTests
{
    [Fact]
    public void EveryFieldAndEveryUnknownKeyIsWrittenBackAsItCame()
    {
        const string text = """
            { "version": 1, "author": "Küche <&>", "plugins": [
              { "path": "C:\\VST3\\Suite.vst3", "name": "Decoder", "insert": "binaural", "bypass": true,
                "parameters": { "Yaw \"Angle\"": 0.75, "0": 0.1 }, "state": "AQID", "colour": [1, { "a": null }] } ] }
            """;
        ChainFile chain = Parse(text);

        Assert.Equal(InsertPoint.Binaural, chain.Entries[0].Insert);
        Assert.Equal([1, 2, 3], chain.Entries[0].State);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(text), JsonNode.Parse(JsonText.Write(chain.ToJson()))));
    }

    [Fact]
    public void FileAsAWindowsEditorSavesItMeansTheSame()
    {
        using var folder = new TempFolder();
        File.WriteAllText(
            folder["chain.json"],
            "// My chain\r\n{ \"Plugins\": [ { \"Path\": \" a.vst3 \", \"Parameters\": { \"On\": true, }, }, ], }",
            Encoding.Unicode);

        ChainEntry entry = Assert.Single(ChainFile.Load(folder["chain.json"]).Entries);
        Assert.Equal(("a.vst3", new ParameterSetting("On", 1)), (entry.Path, Assert.Single(entry.Parameters)));
    }

    [Theory]
    [InlineData("""{ "path": "a.so", "parameters": { "Yaw": 90 } }""", "a number from 0 to 1")]
    [InlineData("""{ "path": "a.so", "parameters": { "Yaw": 0, "Yaw": 1 } }""", "twice")]
    [InlineData("""{ "path": "a.so", "paramters": {} }""", "did you mean \"parameters\"")]
    [InlineData("""{ "path": "a.so", "insert": "phones" }""", "\"bus\" or \"monitor\" or \"binaural\"")]
    [InlineData("""{ "path": "a.so", "state": "not base 64" }""", "is damaged")]
    [InlineData("""{ "path": "C:\new\tool.dll" }""", "double each backslash")]
    [InlineData("{ }", "has no \"path\"")]
    public void MistakeIsRefusedWithItsPlaceAndRemedy(string entry, string remedy)
    {
        string message = Assert.Throws<InvalidInputException>(() => Parse($$"""{ "plugins": [{{entry}}] }""")).Message;
        Assert.Contains("entry 1", message);
        Assert.Contains(remedy, message);
    }

    [Fact]
    public void PathIsRelativeToTheChainFileWithEitherSeparator()
    {
        using var folder = new TempFolder();
        string bundle = Directory.CreateDirectory(Path.Combine(folder["sub"], "Mine.vst3")).FullName;

        Assert.Equal(bundle, PluginFiles.Locate(@"sub\Mine.vst3\", folder.Path));
        Assert.Null(PluginFiles.Locate("Mine.vst3", folder.Path));
    }

    [Fact]
    public void FolderCalledVst3IsSearchedAndABundleInItIsNot()
    {
        using var folder = new TempFolder();
        string bundle = Path.Combine(folder[".vst3"], "Vendor", "Mine.vst3");
        Directory.CreateDirectory(Path.Combine(bundle, "Contents", "Inner.vst3"));

        Assert.Equal([bundle], PluginFiles.In([folder[".vst3"], folder.Path]));
    }

    private static ChainFile Parse(string text) => ChainFile.Read(JsonItem.Parse(text, "chain.json"));
}
