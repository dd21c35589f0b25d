using RealtimeEncoder.Devices.Platform;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.Devices;

public sealed class SystemChoiceTests
{
    private static readonly Endpoint Laptop = Device("Microphone (Laptop)", 2) with { IsDefault = true };
    private static readonly Endpoint Server = Device("default", 32) with { IsDefault = true, IsMixer = true };
    private static readonly Endpoint Array = Device("Microphone (USB Array)", 6);
    private static readonly Endpoint Desk = Device("Line (Desk)", 16);
    private static readonly Endpoint Speakers = Device("Speakers (Laptop)", 2) with { IsDefault = true };

    [Fact]
    public void TheOnlyDeviceWithEnoughInputsIsTakenOverTheDefault()
    {
        Assert.Equal(Array, SystemAudio.Choose([Laptop, Array], null, 5, "input device"));
        Assert.Equal(Array, SystemAudio.Choose([Server, Array], null, 5, "input device"));
    }

    [Fact]
    public void StereoGoesToTheDefault() => Assert.Equal(Server, SystemAudio.Choose([Desk, Server], null, 2, "output"));

    [Fact]
    public void BetweenTwoThatWouldDoTheUserChooses()
    {
        Endpoint[] all = [Laptop, Array, Desk];

        Assert.Contains(
            "'Microphone (USB Array)' or 'Line (Desk)'",
            Assert.Throws<InvalidInputException>(() => SystemAudio.Choose(all, null, 5, "input device")).Message);
        Assert.Equal(Desk, SystemAudio.Choose(all, " desk", 5, "input device"));
    }

    [Fact]
    public void HeadphonesAreOnTheCapturingDeviceIfItHasOutputs()
    {
        Endpoint deskOutputs = Device("Speakers (Desk)", 4);

        Assert.Equal(deskOutputs, SystemAudio.ChooseOutputFor(Desk, [Speakers, deskOutputs], null));
        Assert.Equal(Speakers, SystemAudio.ChooseOutputFor(Array, [deskOutputs, Speakers], "array"));
    }

    private static Endpoint Device(string name, int channels) => new(name, name, IsCapture: true, channels, 48_000);
}
