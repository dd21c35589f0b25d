using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Vst3;

/// <summary>
/// A managed object that a plug-in sees as a reference-counted C++ one. The runtime's own COM wrappers cannot serve,
/// since VST3's identifiers and result codes differ between systems.
/// </summary>
internal abstract unsafe class HostObject : IDisposable
{
    private readonly Guid _iid;
    private readonly Layout* _layout = (Layout*)NativeMemory.Alloc((nuint)sizeof(Layout));
    private int _references = 1;

    protected HostObject(Guid iid, void** methods)
    {
        _iid = iid;
        *_layout = new Layout { Methods = methods, Handle = GCHandle.ToIntPtr(GCHandle.Alloc(this)) };
    }

    public void* Self => _layout;

    /// <summary>Gives up the creator's reference. The object lives on while the plug-in holds another.</summary>
    public void Dispose() => Release();

    /// <summary>A table of FUnknown's three methods followed by these, kept for the life of the process.</summary>
    protected static void** Table(params void*[] methods)
    {
        void** table = (void**)NativeMemory.Alloc((nuint)(3 + methods.Length), (nuint)sizeof(void*));
        table[0] = (delegate* unmanaged<void*, Guid*, void**, int>)&QueryInterface;
        table[1] = (delegate* unmanaged<void*, int>)&AddReference;
        table[2] = (delegate* unmanaged<void*, int>)&ReleaseReference;
        for (int slot = 0; slot < methods.Length; slot++)
        {
            table[3 + slot] = methods[slot];
        }

        return table;
    }

    protected static T From<T>(void* self) => (T)GCHandle.FromIntPtr(((Layout*)self)->Handle).Target!;

    /// <summary>Fills an output argument that the caller may have left null.</summary>
    protected static int Give<T>(T* destination, T value)
        where T : unmanaged
    {
        if (destination != null)
        {
            *destination = value;
        }

        return Result.Ok;
    }

    /// <summary>Another object that stands in for a further interface of this one.</summary>
    protected virtual HostObject? StandInFor(Guid iid) => null;

    protected virtual void Free()
    {
    }

    [UnmanagedCallersOnly]
    private static int QueryInterface(void* self, Guid* iid, void** result)
    {
        HostObject asked = From<HostObject>(self);
        HostObject? found = *iid == asked._iid || *iid == Iid.Unknown ? asked : asked.StandInFor(*iid);
        if (found is null)
        {
            *result = null;
            return Result.NoInterface;
        }

        Interlocked.Increment(ref found._references);
        *result = found.Self;
        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int AddReference(void* self) => Interlocked.Increment(ref From<HostObject>(self)._references);

    [UnmanagedCallersOnly]
    private static int ReleaseReference(void* self) => From<HostObject>(self).Release();

    private int Release()
    {
        int left = Interlocked.Decrement(ref _references);
        if (left == 0)
        {
            Free();
            GCHandle.FromIntPtr(_layout->Handle).Free();
            NativeMemory.Free(_layout);
        }

        return left;
    }

    private struct Layout
    {
        public void** Methods;
        public nint Handle;
    }
}
