using System.Globalization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Chains;
using static RealtimeEncoder.Tests.Plugins.TestPlugins;

namespace RealtimeEncoder.Tests.Plugins;

public sealed class EditorTests
{
    /// <summary>Leaves its screenshot in artifacts/tests.</summary>
    [Fact]
    public void IemEditorOpensInAWindowAndAKnobTurnedThereIsSaved()
    {
        using var rtenc = new RtencProcess(underWine: false);
        string chain = Chain(
            rtenc.Folder, Entry(Iem("SceneRotator"), ("Ambisonics Order", 0.375), ("Yaw Angle", 0.75)));
        string screenshot = Path.Combine(
            Directory.CreateDirectory(Path.Combine(Repository.Root, "artifacts", "tests")).FullName,
            "plug-in-editor.png");
        using var display = new VirtualDisplay();
        using ChildProcess edit = rtenc.Start("plugins edit ./chain.json", display.Name);
        Eventually.True(() => edit.HasExited || edit.Output.Contains("Close the editors"));

        // An empty window has one colour, and text and knobs have hundreds.
        string window = display.Run("xdotool", "xdotool", "search", "--maxdepth", "1", "--name", "^SceneRotator$");
        Assert.NotEmpty(window);
        Eventually.True(() =>
        {
            display.Run("import", "imagemagick", "-window", window, screenshot);
            string colours = display.Run("identify", "imagemagick", "-format", "%k", screenshot);
            return int.Parse(colours, CultureInfo.InvariantCulture) > 500;
        });

        display.Run(
            "xdotool", "xdotool", "mousemove", "--window", window, "50", "115", "mousedown", "1", "sleep", "0.1",
            "mousemove_relative", "0", "15", "sleep", "0.1", "mousemove_relative", "0", "15", "sleep", "0.1",
            "mouseup", "1");
        Eventually.True(() =>
            ChainFile.Load(chain).Entries[0] is { State: not null, Parameters: [_, { Value: not 0.75f }] });
        edit.Signal("INT");
        edit.Succeed();
    }

    [Fact]
    public void EditInTheEditorOfAMonoEffectReachesAllNineChannels()
    {
        using var rtenc = new RtencProcess(underWine: false);
        string chain = Chain(rtenc.Folder, Entry(rtenc.Install("Mono.vst3")));
        using var display = new VirtualDisplay();

        // The host inherits this process's display, and no other test in it opens a window.
        string before = Environment.GetEnvironmentVariable("DISPLAY");
        Environment.SetEnvironmentVariable("DISPLAY", display.Name);
        using var bench = new RackBench(chain);
        Environment.SetEnvironmentVariable("DISPLAY", before);
        bench.PlayTone(
            () => bench.Rack.ShowEditor(bench.Id(0)), until: () => File.ReadAllText(chain).Contains("state"));

        var ones = new AudioBuffer(9, 1000);
        ones.All.Fill(1);
        Assert.All(bench.Run(ones).All.ToArray(), sample => Assert.Equal(0.5f, sample));
    }

    /// <summary>On Windows, the test plug-in checks its window's size, turns its gain and closes the window.</summary>
    [Fact]
    public void EditorOpensInAWin32WindowAndClosingItEndsTheCommand()
    {
        using var rtenc = new RtencProcess(underWine: true);
        string chain = Chain(rtenc.Folder, Entry(rtenc.Install("Test.vst3"), ("Gain", 0.5)));
        using var display = new VirtualDisplay();
        using ChildProcess edit = rtenc.Start("plugins edit ./chain.json", display.Name);
        edit.Succeed();

        Assert.Equal(0.25f, ChainFile.Load(chain).Entries[0].Parameters[0].Value);
    }

    [Fact]
    public void WithNoDisplayTheEditorIsRefusedInASentence()
    {
        using var rtenc = new RtencProcess(underWine: false);
        Chain(rtenc.Folder, Entry(rtenc.Install("Test.vst3")));
        (int exitCode, _, string error) = rtenc.Run("plugins edit ./chain.json");

        Assert.Equal(2, exitCode);
        Assert.Contains("there is no X11 display", error);
    }
}
