using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Vst3;

/// <summary>IBStream over memory, through which state is saved and loaded.</summary>
internal sealed unsafe class HostStream : HostObject
{
    private static readonly void** Methods = Table(
        (delegate* unmanaged<void*, void*, int, int*, int>)&Read,
        (delegate* unmanaged<void*, void*, int, int*, int>)&Write,
        (delegate* unmanaged<void*, long, SeekOrigin, long*, int>)&Seek,
        (delegate* unmanaged<void*, long*, int>)&Tell);

    private readonly MemoryStream _bytes = new();

    public HostStream(ReadOnlySpan<byte> content = default)
        : base(Iid.Stream, Methods)
    {
        _bytes.Write(content);
        _bytes.Position = 0;
    }

    public byte[] ToArray() => _bytes.ToArray();

    [UnmanagedCallersOnly]
    private static int Read(void* self, void* buffer, int length, int* done) =>
        length < 0 ? Result.False : Give(done, From<HostStream>(self)._bytes.Read(new Span<byte>(buffer, length)));

    [UnmanagedCallersOnly]
    private static int Write(void* self, void* buffer, int length, int* done)
    {
        if (length < 0)
        {
            return Result.False;
        }

        From<HostStream>(self)._bytes.Write(new ReadOnlySpan<byte>(buffer, length));
        return Give(done, length);
    }

    [UnmanagedCallersOnly]
    private static int Seek(void* self, long offset, SeekOrigin origin, long* position)
    {
        MemoryStream bytes = From<HostStream>(self)._bytes;
        long target = offset + origin switch
        {
            SeekOrigin.Current => bytes.Position,
            SeekOrigin.End => bytes.Length,
            _ => 0,
        };
        return target is < 0 or > int.MaxValue ? Result.False : Give(position, bytes.Position = target);
    }

    [UnmanagedCallersOnly]
    private static int Tell(void* self, long* position) => Give(position, From<HostStream>(self)._bytes.Position);
}
