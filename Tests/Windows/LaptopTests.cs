using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp.Threading;
using RealtimeEncoder.Engine.Recording;

namespace RealtimeEncoder.Tests.Windows;

public sealed partial class LaptopTests
{
    private const uint Continuous = 0x80000000, SystemRequired = 1, DisplayRequired = 2;

    [Fact]
    public void ATakeHoldsTheDisplayAwakeAsWellAsTheSystem()
    {
        uint held;
        using (new KeepAwake())
        {
            held = SetThreadExecutionState(Continuous);
        }

        Assert.Equal(Continuous | SystemRequired | DisplayRequired, held);
        Assert.True(KeepAwake.IsGranted());
    }

    [Fact]
    public void TheCallbackRanksAboveTheNetworkAndThatAboveOrdinaryThreads()
    {
        static int PriorityAt(int level)
        {
            int priority = 0;
            var thread = new Thread(() => priority = AudioPriority.Raise(level) ? GetThreadPriority(-2) : -1);
            thread.Start();
            thread.Join();
            return priority;
        }

        Assert.InRange(PriorityAt(AudioPriority.BelowCallback), 1, PriorityAt(AudioPriority.Callback) - 1);
    }

    [LibraryImport("kernel32")]
    private static partial uint SetThreadExecutionState(uint flags);

    /// <param name="thread">−2 is the calling one.</param>
    [LibraryImport("kernel32")]
    private static partial int GetThreadPriority(nint thread);
}
