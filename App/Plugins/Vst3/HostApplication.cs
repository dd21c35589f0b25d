using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Vst3;

/// <summary>IHostApplication: names the host, and makes the messages that a plug-in's two halves exchange.</summary>
internal sealed unsafe class HostApplication() : HostObject(Iid.HostApplication, Methods)
{
    private static readonly void** Methods = Table(
        (delegate* unmanaged<void*, char*, int>)&GetName,
        (delegate* unmanaged<void*, Guid*, Guid*, void**, int>)&CreateInstance);

    public static HostApplication Instance { get; } = new();

    protected override HostObject? StandInFor(Guid iid) => HostRunLoop.For(iid);

    [UnmanagedCallersOnly]
    private static int GetName(void* self, char* name)
    {
        const string product = "RealtimeEncoder\0";
        product.CopyTo(new Span<char>(name, product.Length));
        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int CreateInstance(void* self, Guid* classId, Guid* iid, void** instance)
    {
        *instance = *iid == Iid.Message ? new HostMessage().Self
            : *iid == Iid.AttributeList ? new HostAttributes().Self
            : null;
        return *instance == null ? Result.False : Result.Ok;
    }
}
