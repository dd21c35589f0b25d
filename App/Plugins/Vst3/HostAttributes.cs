using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Vst3;

/// <summary>IAttributeList: the named values in a message.</summary>
internal sealed unsafe class HostAttributes() : HostObject(Iid.AttributeList, Methods)
{
    private static readonly void** Methods = Table(
        (delegate* unmanaged<void*, nint, long, int>)&SetInteger,
        (delegate* unmanaged<void*, nint, long*, int>)&GetInteger,
        (delegate* unmanaged<void*, nint, double, int>)&SetReal,
        (delegate* unmanaged<void*, nint, double*, int>)&GetReal,
        (delegate* unmanaged<void*, nint, char*, int>)&SetText,
        (delegate* unmanaged<void*, nint, char*, uint, int>)&GetText,
        (delegate* unmanaged<void*, nint, void*, uint, int>)&SetBinary,
        (delegate* unmanaged<void*, nint, nint*, uint*, int>)&GetBinary);

    private readonly Dictionary<string, object> _values = [];

    private static int Store(void* self, nint name, object value)
    {
        From<HostAttributes>(self)._values[Marshal.PtrToStringUTF8(name) ?? ""] = value;
        return Result.Ok;
    }

    private static object? Find(void* self, nint name) =>
        From<HostAttributes>(self)._values.GetValueOrDefault(Marshal.PtrToStringUTF8(name) ?? "");

    [UnmanagedCallersOnly]
    private static int SetInteger(void* self, nint name, long value) => Store(self, name, value);

    [UnmanagedCallersOnly]
    private static int GetInteger(void* self, nint name, long* value) =>
        Find(self, name) is long found ? Give(value, found) : Result.False;

    [UnmanagedCallersOnly]
    private static int SetReal(void* self, nint name, double value) => Store(self, name, value);

    [UnmanagedCallersOnly]
    private static int GetReal(void* self, nint name, double* value) =>
        Find(self, name) is double found ? Give(value, found) : Result.False;

    [UnmanagedCallersOnly]
    private static int SetText(void* self, nint name, char* text) => Store(self, name, new string(text));

    [UnmanagedCallersOnly]
    private static int GetText(void* self, nint name, char* text, uint capacityBytes)
    {
        if (Find(self, name) is not string found || capacityBytes < sizeof(char))
        {
            return Result.False;
        }

        int length = (int)Math.Min(found.Length, (capacityBytes / sizeof(char)) - 1);
        found.AsSpan(0, length).CopyTo(new Span<char>(text, length));
        return Give(text + length, '\0');
    }

    [UnmanagedCallersOnly]
    private static int SetBinary(void* self, nint name, void* data, uint length)
    {
        // Pinned, because the reader is given its address.
        byte[] copy = GC.AllocateUninitializedArray<byte>((int)length, pinned: true);
        new ReadOnlySpan<byte>(data, copy.Length).CopyTo(copy);
        return Store(self, name, copy);
    }

    [UnmanagedCallersOnly]
    private static int GetBinary(void* self, nint name, nint* data, uint* length)
    {
        if (Find(self, name) is not byte[] found)
        {
            return Result.False;
        }

        Give(data, Marshal.UnsafeAddrOfPinnedArrayElement(found, 0));
        return Give(length, (uint)found.Length);
    }
}
