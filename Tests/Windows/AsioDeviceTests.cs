using NAudio.Wave.Asio;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Tests.Devices;
using static NAudio.Wave.Asio.AsioMessageSelector;

namespace RealtimeEncoder.Tests.Windows;

public sealed class AsioDeviceTests : AsioTests
{
    public static TheoryData<AsioSampleType> PcmTypes =>
        [.. Enum.GetValues<AsioSampleType>().Where(type => type < AsioSampleType.DSDInt8LSB1)];

    [Theory]
    [MemberData(nameof(PcmTypes))]
    public void EverySampleFormatIsExactInBothDirections(AsioSampleType type)
    {
        int[] outputs = [12, 1, 2, 3, 4, 5, 6, 7, 8, 11, 9];
        using IAudioDevice device = Start($"type={(int)type}", Request with { Outputs = outputs });

        foreach ((int input, int channel) in Request.Inputs.Index())
        {
            float[] sawtooth = [.. Enumerable.Range(0, 512).Select(frame => channel / 16f * ((frame % 64 / 32f) - 1))];
            Assert.Equal(sawtooth, Log.Heard(input)[..512]);
        }

        Assert.All(
            outputs.Index(), route => Assert.Equal(BlockLog.LevelOf(route.Index), TestDriver.Played(route.Item)));
    }

    [Theory]
    [InlineData("timeInfo=0")]
    [InlineData("timeInfo=1")]
    public void NeitherKindOfCallbackAllocates(string settings)
    {
        int ready = TestDriver.Count("outputReady");
        using IAudioDevice device = Start(settings);
        GC.Collect();
        Log.WaitFor(60);

        Assert.Equal((0, 0), (Log.AllocatedBytes, Log.Xruns));
        Assert.InRange(TestDriver.Count("outputReady") - ready, 60, int.MaxValue);
    }

    [Fact]
    public void AStereoInterfacePlaysTheHeadphones()
    {
        using IAudioDevice device = Start("outputs=2");

        Assert.Equal((BlockLog.LevelOf(9), BlockLog.LevelOf(10)), (TestDriver.Played(1), TestDriver.Played(2)));
    }

    [Theory]
    [InlineData("rate=44100 buffer=128", null, null, 44_100, 128)]
    [InlineData("", 96_000, 1024, 96_000, 1024)]
    [InlineData("granularity=16", null, 80, 48_000, 80)]
    [InlineData("rate=0", null, null, 48_000, 256)]
    public void RateAndBufferAreTheDriversOwnUnlessRequested(
        string settings, int? askedRate, int? askedFrames, int rate, int frames)
    {
        using IAudioDevice device = Start(settings, Request with { SampleRate = askedRate, BlockFrames = askedFrames });

        Assert.Equal(
            (rate, frames, frames), (device.Format.SampleRate, device.Format.BlockFrames, Log.LongestBlockFrames));
        Assert.Equal(
            (frames + 10, frames + 20), (device.Format.InputLatencySamples, device.Format.OutputLatencySamples));
    }

    [Theory]
    [InlineData("failInit=1", null, null, "(Hardware not found); check that the interface is plugged in")]
    [InlineData("failBuffers=1", null, null, "does not start")]
    [InlineData("failStart=1", null, null, "does not start")]
    [InlineData("inputs=6", null, null, "has 6 inputs, so there is no input 8")]
    [InlineData("type=32", null, null, "not PCM")]
    [InlineData("", 88_200, null, "does not run at 88200 Hz")]
    [InlineData("externalClock=1", 96_000, null, "check its clock source")]
    [InlineData("externalClock=1 admitsClock=1", 96_000, null, "check its clock source")]
    [InlineData("", null, 100, "a power of two from 64 to 2048")]
    [InlineData("granularity=16", null, 100, "in steps of 16")]
    [InlineData("granularity=0", null, 128, "to keep 256")]
    public void AFailedOpenSaysWhyAndReleasesTheDriver(string settings, int? rate, int? frames, string cause)
    {
        TestDriver.Configure(settings);

        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() =>
        {
            using IAudioDevice device =
                AudioDevices.Open(Request with { Device = "interface", SampleRate = rate, BlockFrames = frames });
            device.Start(Log.Callback);
        }).Message);
    }

    [Fact]
    public void ABrokenDriverIsListedWithItsProblemAndOneInUseIsNotLoadedTwice()
    {
        using IAudioDevice device = Start("");

        IReadOnlyList<DeviceInfo> drivers = AudioDevices.List(AudioBackend.Asio).Devices;

        Assert.Equal(new DeviceInfo(TestDriver.Name, 8, 12, 48_000) { BlockFrames = 256 }, drivers[0]);
        Assert.Contains("does not load", drivers[1].Problem);
        Assert.Contains("more than one", Assert.Throws<InvalidInputException>(
            () => AudioDevices.Open(Request with { Device = "test" })).Message);
    }

    [Fact]
    public void WithoutANameTheOnlyDriverThatWorksIsOpened()
    {
        using IAudioDevice device = Start("", Request with { Device = null });

        Assert.Equal(TestDriver.Name, device.Format.Name);
    }

    [Fact]
    public void AskingWhatTheHostSupportsChangesNothing()
    {
        using IAudioDevice device = Start("");

        AsioMessageSelector[] supported =
            [kAsioResetRequest, kAsioBufferSizeChange, kAsioResyncRequest, kAsioLatenciesChanged, kAsioOverload];
        Assert.All(supported, selector => Assert.Equal(1, TestDriver.Send(kAsioSelectorSupported, (int)selector)));
        Assert.Equal(0, TestDriver.Send(kAsioSelectorSupported, (int)kAsioSupportsTimeCode));
        Assert.Equal(2, TestDriver.Send(kAsioEngineVersion));
        TestDriver.ChangeRate(48_000);
        Log.WaitFor(2);

        Assert.False(device.Ended.IsCompleted);
        Assert.Equal(0, Log.Xruns);
    }

    [Theory]
    [InlineData(kAsioResetRequest)]
    [InlineData(kAsioBufferSizeChange)]
    public void AResetIsAcceptedAndTheNextOpenHasTheNewSettings(AsioMessageSelector selector)
    {
        using (IAudioDevice device = Start(""))
        {
            Assert.Equal(1, TestDriver.Send(selector, 512));
            Assert.Equal(DeviceEndReason.Reset, device.WaitForEnd());
        }

        using IAudioDevice again = Start("buffer=512");
        Assert.Equal(512, Log.LongestBlockFrames);
    }

    [Theory]
    [InlineData(44_100, false)]
    [InlineData(0, true)]
    public void ANewRateIsAResetAndNoRateIsALoss(double rate, bool lost)
    {
        using IAudioDevice device = Start("");

        TestDriver.ChangeRate(rate);

        Assert.Equal(lost ? DeviceEndReason.Lost : DeviceEndReason.Reset, device.WaitForEnd());
    }

    [Fact]
    public void AResyncAnOverloadAndASkippedBufferAreXrunsThatTheStreamSurvives()
    {
        using IAudioDevice device = Start("");

        Assert.Equal(1, TestDriver.Send(kAsioResyncRequest));
        Assert.Equal(1, TestDriver.Send(kAsioOverload));
        TestDriver.SkipBuffer();
        Log.WaitFor(4);

        Assert.Equal(3, Log.Xruns);
        Assert.False(device.Ended.IsCompleted);
    }

    [Fact]
    public void ABufferThatComesWhileTheLastIsBeingProcessedIsAnXrun()
    {
        TestDriver.Configure("");
        using IAudioDevice device = AudioDevices.Open(Request);
        device.Start((in block) =>
        {
            Log.Callback(block);
            if (Log.Blocks == 2)
            {
                TestDriver.SwitchAgain();
            }
        });

        Log.WaitFor(4);

        Assert.Equal(1, Log.Xruns);
    }

    [Fact]
    public void ChangedLatenciesAreReadAgain()
    {
        using IAudioDevice device = Start("");

        TestDriver.Count("extraLatency", 100);
        Assert.Equal(1, TestDriver.Send(kAsioLatenciesChanged));

        Eventually.True(() => device.Format.InputLatencySamples == 366);
        TestDriver.Count("extraLatency", -100);
    }

    [Fact]
    public void ADriverThatFallsSilentIsLost()
    {
        using IAudioDevice device = Start("");

        TestDriver.Unplug();

        Assert.Equal(DeviceEndReason.Lost, device.WaitForEnd());
    }

    [Fact]
    public void AudioGoesOnBehindAModalControlPanel()
    {
        int panels = TestDriver.Count("panels");
        using IAudioDevice device = Start("modalPanel=1");

        Assert.True(device.ShowControlPanel());
        Log.WaitFor(10);

        Eventually.True(() => TestDriver.Count("panels") == panels + 1);
        TestDriver.ClosePanel();
    }

    [Fact]
    public void ADriverWithoutAPanelSaysSo()
    {
        using IAudioDevice device = Start("noPanel=1");

        Eventually.True(() => !device.ShowControlPanel());
    }

    [Fact]
    public void APanelThatReturnsAnotherErrorHasStillOpened()
    {
        using IAudioDevice device = Start($"panelResult={(int)AsioError.ASE_InvalidMode}");

        Assert.True(device.ShowControlPanel());
    }
}
