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
    /// <param name="linuxPriority">The <c>SCHED_FIFO</c> priority, from 1 to 99.</param>
    public static bool Raise(int linuxPriority = BelowCallback)
    {
        if (OperatingSystem.IsWindows())
        {
            Thread.CurrentThread.Priority = ThreadPriority.Highest;
            uint task = 0;
            return AvSetMmThreadCharacteristicsW("Pro Audio", ref task) != 0;
        }

        return OperatingSystem.IsMacOS()
            ? pthread_set_qos_class_self_np(QosUserInteractive, 0) == 0
            : pthread_setschedparam(pthread_self(), SchedFifo, in linuxPriority) == 0;
    }

    [LibraryImport("avrt", StringMarshalling = StringMarshalling.Utf16)]
    private static partial nint AvSetMmThreadCharacteristicsW(string taskName, ref uint taskIndex);

    [LibraryImport("libSystem")]
    private static partial int pthread_set_qos_class_self_np(int qosClass, int relativePriority);

    [LibraryImport("libc")]
    private static partial nint pthread_self();

    [LibraryImport("libc")]
    private static partial int pthread_setschedparam(nint thread, int policy, in int priority);
}
