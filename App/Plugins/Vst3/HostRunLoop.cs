using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Vst3;

/// <summary>
/// Linux::IRunLoop. Linux has no event loop common to all toolkits, so plug-ins hand the host their timers and file
/// descriptors, to be served on its main thread.
/// </summary>
internal sealed unsafe partial class HostRunLoop() : HostObject(Iid.RunLoop, Methods)
{
    private const short Readable = 1;

    // Both kinds of handler have a single method after FUnknown's.
    private const int HandlerSlot = 3;

    private static readonly void** Methods = Table(
        (delegate* unmanaged<void*, nint, int, int>)&Watch,
        (delegate* unmanaged<void*, nint, int>)&Unwatch,
        (delegate* unmanaged<void*, nint, long, int>)&StartTimer,
        (delegate* unmanaged<void*, nint, int>)&StopTimer);

    private static readonly HostRunLoop Instance = new();

    // Handlers come and go while others are being called.
    private static readonly ConcurrentDictionary<(nint Handler, int Descriptor), bool> Watches = [];
    private static readonly ConcurrentDictionary<nint, PluginTimer> Timers = [];

    public static HostObject? For(Guid iid) => iid == Iid.RunLoop && OperatingSystem.IsLinux() ? Instance : null;

    /// <summary>Main thread: calls the handlers that are due, and says whether there are any at all.</summary>
    public static bool Dispatch()
    {
        foreach (((nint handler, int descriptor), _) in Watches)
        {
            var request = new PollRequest(descriptor, Readable, 0);
            if (Watches.ContainsKey((handler, descriptor)) && Poll(&request, 1, 0) > 0)
            {
                new Unknown((void*)handler).Call(HandlerSlot, descriptor);
            }
        }

        foreach ((nint handler, PluginTimer timer) in Timers)
        {
            if (Timers.ContainsKey(handler) && Environment.TickCount64 >= timer.DueMilliseconds)
            {
                timer.DueMilliseconds = Environment.TickCount64 + timer.PeriodMilliseconds;
                new Unknown((void*)handler).Call(HandlerSlot);
            }
        }

        return !Watches.IsEmpty || !Timers.IsEmpty;
    }

    [UnmanagedCallersOnly]
    private static int Watch(void* self, nint handler, int descriptor) =>
        Retain(handler, handler != 0 && Watches.TryAdd((handler, descriptor), true));

    [UnmanagedCallersOnly]
    private static int Unwatch(void* self, nint handler)
    {
        foreach ((nint Handler, int) watch in Watches.Keys)
        {
            Release(handler, watch.Handler == handler && Watches.TryRemove(watch, out _));
        }

        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int StartTimer(void* self, nint handler, long periodMilliseconds) =>
        Retain(handler, handler != 0 && Timers.TryAdd(handler, new PluginTimer(periodMilliseconds)));

    [UnmanagedCallersOnly]
    private static int StopTimer(void* self, nint handler) => Release(handler, Timers.TryRemove(handler, out _));

    private static int Retain(nint handler, bool added)
    {
        if (added)
        {
            new Unknown((void*)handler).Retain();
        }

        return added ? Result.Ok : Result.False;
    }

    private static int Release(nint handler, bool removed)
    {
        if (removed)
        {
            new Unknown((void*)handler).Release();
        }

        return removed ? Result.Ok : Result.False;
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(PollRequest* requests, nuint count, int timeoutMilliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct PollRequest(int Descriptor, short Wanted, short Found);

    private sealed record PluginTimer(long PeriodMilliseconds)
    {
        public long DueMilliseconds { get; set; } = Environment.TickCount64 + PeriodMilliseconds;
    }
}
