using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.Devices;

public sealed class OutputRoutingTests
{
    [Theory]
    [InlineData(null, 6, new[] { 1, 2, 3, 4, 5, 6 })]
    [InlineData(null, 5, new[] { 0, 0, 0, 0, 1, 2 })]
    [InlineData(null, 0, new[] { 0, 0, 0, 0, 0, 0 })]
    [InlineData(new[] { 8, 7 }, 8, new[] { 0, 0, 0, 0, 8, 7 })]
    [InlineData(new[] { 5, 6, 7, 8 }, 8, new[] { 5, 6, 7, 8, 0, 0 })]
    [InlineData(new[] { 3, 4, 5, 6, 1, 2 }, 8, new[] { 3, 4, 5, 6, 1, 2 })]
    public void TheLengthOfTheListSaysWhatItIsFor(int[]? listed, int available, int[] routes) =>
        Assert.Equal(routes, Resolve(listed, available));

    [Theory]
    [InlineData(new[] { 1, 2, 3 }, "list 2 for the headphones, 4 for AmbiX, or 6")]
    [InlineData(new[] { 1, 1 }, "listed twice")]
    [InlineData(new[] { 8, 9 }, "no output 9")]
    public void AListThatCannotBeWiredIsRefused(int[] listed, string cause) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => Resolve(listed, 8)).Message);

    private static int[] Resolve(int[] listed, int available) =>
        OutputRouting.Resolve(new DeviceRequest { AmbisonicChannels = 4, Outputs = listed }, "Desk", available);
}
