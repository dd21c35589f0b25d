using System.Runtime.InteropServices;

namespace RealtimeEncoder.Dsp.Threading;

/// <summary>
/// Lets the audio thread wake one other thread. Outside Windows, .NET's own events and semaphores take a lock that an
/// ordinary thread may be holding, so there this is the system's semaphore.
/// </summary>
internal sealed unsafe partial class Doorbell : IDisposable
{
    private const string Libc = "libc";
    private const string LibSystem = "libSystem";

    /// <summary>Room for the <c>sem_t</c> of glibc (32 bytes) or musl (128).</summary>
    private const int SemaphoreBytes = 128;

    private readonly AutoResetEvent? _event;
    private nint _semaphore;

    public Doorbell()
    {
        if (OperatingSystem.IsLinux())
        {
            _semaphore = (nint)NativeMemory.AllocZeroed(SemaphoreBytes);
            _ = sem_init(_semaphore, 0, 0);
        }
        else if (OperatingSystem.IsMacOS())
        {
            _semaphore = dispatch_semaphore_create(0);
        }
        else
        {
            _event = new AutoResetEvent(false);
        }

        // The first call of a native function looks it up, which must not happen on the audio thread.
        Ring();
        Wait();
    }

    /// <summary>Any thread. Never blocks.</summary>
    public void Ring()
    {
        if (_event is not null)
        {
            _event.Set();
        }
        else
        {
            _ = OperatingSystem.IsLinux() ? sem_post(_semaphore) : dispatch_semaphore_signal(_semaphore);
        }
    }

    /// <summary>Sleeps until the bell has rung. It may return early, so look at what you wait for again.</summary>
    public void Wait()
    {
        if (_event is not null)
        {
            _event.WaitOne();
        }
        else
        {
            _ = OperatingSystem.IsLinux() ? sem_wait(_semaphore) : dispatch_semaphore_wait(_semaphore, ulong.MaxValue);
        }
    }

    /// <summary>Only once no thread rings or waits any more.</summary>
    public void Dispose()
    {
        _event?.Dispose();
        nint semaphore = Interlocked.Exchange(ref _semaphore, 0);
        if (semaphore != 0 && OperatingSystem.IsLinux())
        {
            _ = sem_destroy(semaphore);
            NativeMemory.Free((void*)semaphore);
        }
        else if (semaphore != 0)
        {
            dispatch_release(semaphore);
        }
    }

    [LibraryImport(Libc)]
    private static partial int sem_init(nint semaphore, int shared, uint value);

    [LibraryImport(Libc)]
    private static partial int sem_post(nint semaphore);

    [LibraryImport(Libc)]
    private static partial int sem_wait(nint semaphore);

    [LibraryImport(Libc)]
    private static partial int sem_destroy(nint semaphore);

    [LibraryImport(LibSystem)]
    private static partial nint dispatch_semaphore_create(nint value);

    [LibraryImport(LibSystem)]
    private static partial nint dispatch_semaphore_signal(nint semaphore);

    [LibraryImport(LibSystem)]
    private static partial nint dispatch_semaphore_wait(nint semaphore, ulong deadline);

    [LibraryImport(LibSystem)]
    private static partial void dispatch_release(nint semaphore);
}
