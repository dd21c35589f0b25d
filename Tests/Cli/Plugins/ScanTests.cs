using RealtimeEncoder.Plugins.Discovery;
using RealtimeEncoder.Plugins.Scanning;

namespace RealtimeEncoder.Tests.Plugins;

public sealed class ScanTests
{
    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void PluginThatCrashesIsListedAsBrokenAndTheScanGoesOn(bool underWine)
    {
        using var rtenc = new RtencProcess(underWine);
        rtenc.Install("CrashOnLoad.vst3");
        rtenc.Install("Good.vst3");
        File.WriteAllText(rtenc.Folder["Text.vst3"], "not a library");

        (int exitCode, string output, _) = rtenc.Run("plugins --only ./ --time-limit 120");

        Assert.Equal(0, exitCode);
        Assert.Matches(@"CrashOnLoad\.vst3 +VST3 +broken: it crashed", output);
        Assert.Matches(@"Good\.vst3 +VST3 +RealtimeEncoder +9 in, 9 out", output);
        Assert.Matches(@"Text\.vst3 +VST3 +broken: the system cannot load it", output);
    }

    [Fact]
    public void PluginThatHangsIsGivenUpAtTheTimeLimit()
    {
        using var folder = new TempFolder();
        var scanner = new PluginScanner { CachePath = folder["cache.json"], TimeLimit = TimeSpan.FromSeconds(0.5) };
        ScanResult result = scanner.ScanFiles([folder[TestPlugins.Install(folder, "HangOnLoad.so")]], Cancellation)[0];

        Assert.Equal("it did not answer within 0.5 s", result.Problem);
    }

    [Fact]
    public void ResultIsRememberedUntilTheFileChanges()
    {
        using var folder = new TempFolder();
        string path = folder[TestPlugins.Install(folder)];
        File.WriteAllText(folder["cache.json"], "{ damaged");
        var scanner = new PluginScanner { CachePath = folder["cache.json"], TimeLimit = TimeSpan.FromMinutes(2) };
        string Problem() => scanner.ScanFiles([path], Cancellation)[0].Problem;
        Assert.Null(Problem());

        DateTime written = File.GetLastWriteTimeUtc(path);
        File.WriteAllBytes(path, new byte[new FileInfo(path).Length]);
        File.SetLastWriteTimeUtc(path, written);
        Assert.Null(Problem());

        File.SetLastWriteTimeUtc(path, written.AddSeconds(1));
        Assert.Contains("cannot load it", Problem());
    }

    [Fact]
    public void ShowFindsAPluginByNameAndSaysWhatItsValuesMean()
    {
        TestPlugins.Iem("SceneRotator");
        using var rtenc = new RtencProcess(underWine: false);
        string output = rtenc.Run("plugins show scenerotator --time-limit 120").Output;

        Assert.Matches(@"0 +Ambisonics Order .* 0\.375 = 2nd", output);
        Assert.Matches(@"2 +Yaw Angle .* 0 = -180\.00 ° to 1 = 180\.00 °", output);
    }
}
