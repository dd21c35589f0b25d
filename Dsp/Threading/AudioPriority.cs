using System.Runtime.InteropServices;

namespace RealtimeEncoder.Dsp.Threading;

/// <summary>Scheduling for threads that have an audio deadline.</summary>
internal static partial class AudioPriority
{
    /// <summary>What a JACK client's callback has under a server with default settings.</summary>
    public const int Callback = 5;

    public const int BelowCallback = 3;

    private const int SchedFifo = 1;
    private const int QosUserInteractive = 0x21;

    /// <summary>Puts the calling thread ahead of ordinary ones. False where the system does not allow it.</summary>
    /// <param name="level">The <c>SCHED_FIFO</c> priority, from 1 to 99. Windows keeps the same order.</param>
    public static bool Raise(int level = BelowCallback)
    {
        if (OperatingSystem.IsWindows())
        {
            return RaiseOnWindows(level);
        }

        return OperatingSystem.IsMacOS()
            ? pthread_set_qos_class_self_np(QosUserInteractive, 0) == 0
            : pthread_setschedparam(pthread_self(), SchedFifo, in level) == 0;
    }

    /// <summary>
    /// The multimedia scheduler ranks its threads only by their own relative priority, from low (−1) to critical (2).
    /// The ordinary priority stands in where that service is switched off.
    /// </summary>
    private static bool RaiseOnWindows(int level)
    {
        const int Highest = 2, TimeCritical = 15, ThreadPowerThrottling = 3;
        nint thread = GetCurrentThread();
        _ = SetThreadPriority(thread, level >= Callback ? TimeCritical : Highest);

        // On battery, Windows moves the threads of a hidden window to slow cores unless they opt out.
        ReadOnlySpan<uint> neverThrottle = [1, 1, 0];
        _ = SetThreadInformation(thread, ThreadPowerThrottling, neverThrottle, 3 * sizeof(uint));

        uint index = 0;
        nint task = AvSetMmThreadCharacteristicsW("Pro Audio", ref index);
        return task != 0 && AvSetMmThreadPriority(task, Math.Clamp(level - BelowCallback - 1, -1, 2)) != 0;
    }

    [LibraryImport("kernel32")]
    private static partial nint GetCurrentThread();

    [LibraryImport("kernel32")]
    private static partial int SetThreadPriority(nint thread, int priority);

    [LibraryImport("kernel32")]
    private static partial int SetThreadInformation(nint thread, int kind, ReadOnlySpan<uint> information, int bytes);

    [LibraryImport("avrt")]
    private static partial int AvSetMmThreadPriority(nint task, int priority);

    [LibraryImport("avrt", StringMarshalling = StringMarshalling.Utf16)]
    private static partial nint AvSetMmThreadCharacteristicsW(string taskName, ref uint taskIndex);

    [LibraryImport("libSystem")]
    private static partial int pthread_set_qos_class_self_np(int qosClass, int relativePriority);

    [LibraryImport("libc")]
    private static partial nint pthread_self();

    [LibraryImport("libc")]
    private static partial int pthread_setschedparam(nint thread, int policy, in int priority);
}
