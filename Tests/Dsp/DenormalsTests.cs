using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Threading;

namespace RealtimeEncoder.Tests;

public class DenormalsTests
{
    [Fact]
    public void DenormalsAreZeroWhileFlushedAndTheThreadsModeComesBack()
    {
        Assert.NotEqual(0, BitsOfHalf(2e-38f));
        using (Denormals.Flush())
        {
            Denormals.Flush().Dispose();
            Assert.Equal(0, BitsOfHalf(2e-38f));
            Assert.Equal(BitConverter.SingleToInt32Bits(2e-38f), BitsOfHalf(4e-38f));
        }

        Assert.NotEqual(0, BitsOfHalf(2e-38f));
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int BitsOfHalf(float value) => BitConverter.SingleToInt32Bits(value / 2);
}
