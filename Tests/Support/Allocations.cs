namespace RealtimeEncoder.Tests;

internal static class Allocations
{
    /// <summary>The bytes that this thread allocates in repeated calls, once as many have warmed the code up.</summary>
    public static long Of(Action action, int calls = 50)
    {
        long before = 0;
        for (int call = -calls; call < calls; call++)
        {
            if (call == 0)
            {
                before = GC.GetAllocatedBytesForCurrentThread();
            }

            action();
        }

        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
