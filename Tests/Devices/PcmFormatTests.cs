using RealtimeEncoder.Devices;

namespace RealtimeEncoder.Tests.Devices;

public sealed class PcmFormatTests
{
    [Theory]
    [InlineData(2, 16, false, "FF7F" + "0080" + "0000")]
    [InlineData(3, 24, true, "7FFFFF" + "800000" + "000000")]
    [InlineData(4, 32, true, "7FFFFFFF" + "80000000" + "00000000")]
    [InlineData(4, 20, true, "0007FFFF" + "FFF80000" + "00000000")]
    public void OverloadClipsInsteadOfWrappingAndNaNIsSilent(int bytes, int bits, bool bigEndian, string expected)
    {
        byte[] buffer = new byte[3 * bytes];

        new PcmFormat(bytes, bits, bigEndian).Write([1, -7, float.NaN], buffer);

        Assert.Equal(expected, Convert.ToHexString(buffer));
    }

    [Fact]
    public void ANegativeSampleNeedNotBeSignExtended()
    {
        float[] samples = new float[2];

        new PcmFormat(4, 24, BigEndian: true).Read(Convert.FromHexString("00C00000" + "FFC00000"), samples);

        Assert.Equal([-0.5f, -0.5f], samples);
    }
}
