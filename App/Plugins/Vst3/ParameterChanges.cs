using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Vst3;

/// <summary>
/// IParameterChanges: the parameters that change in one block, going to the processor or coming from it. Each has one
/// point, at the block's start, since ramps are made of short blocks. Audio thread; nothing is allocated.
/// </summary>
internal sealed unsafe class ParameterChanges(int capacity) : HostObject(Iid.ParameterChanges, Methods)
{
    private static readonly void** Methods = Table(
        (delegate* unmanaged<void*, int>)&GetCount,
        (delegate* unmanaged<void*, int, void*>)&GetQueue,
        (delegate* unmanaged<void*, uint*, int*, void*>)&AddQueue);

    private readonly Change[] _changes = [.. Enumerable.Range(0, capacity).Select(_ => new Change())];
    private int _count;

    public ReadOnlySpan<Change> Items => _changes.AsSpan(0, _count);

    /// <summary>Appends a change, and returns its place, or -1 if there is no room.</summary>
    public int Add(uint id, double value)
    {
        if (_count == _changes.Length)
        {
            return -1;
        }

        (_changes[_count].Id, _changes[_count].Value) = (id, value);
        return _count++;
    }

    public void Clear() => _count = 0;

    protected override void Free() => Array.ForEach(_changes, change => change.Dispose());

    [UnmanagedCallersOnly]
    private static int GetCount(void* self) => From<ParameterChanges>(self)._count;

    [UnmanagedCallersOnly]
    private static void* GetQueue(void* self, int index)
    {
        ReadOnlySpan<Change> items = From<ParameterChanges>(self).Items;
        return (uint)index < items.Length ? items[index].Self : null;
    }

    [UnmanagedCallersOnly]
    private static void* AddQueue(void* self, uint* id, int* index)
    {
        ParameterChanges changes = From<ParameterChanges>(self);
        int place = changes._count - 1;
        while (place >= 0 && changes._changes[place].Id != *id)
        {
            place--;
        }

        place = place >= 0 ? place : changes.Add(*id, double.NaN);
        Give(index, place);
        return place >= 0 ? changes._changes[place].Self : null;
    }

    /// <summary>IParamValueQueue, which keeps only its last point.</summary>
    internal sealed class Change() : HostObject(Iid.ParameterQueue, QueueMethods)
    {
        private static readonly void** QueueMethods = Table(
            (delegate* unmanaged<void*, uint>)&GetId,
            (delegate* unmanaged<void*, int>)&GetPointCount,
            (delegate* unmanaged<void*, int, int*, double*, int>)&GetPoint,
            (delegate* unmanaged<void*, int, double, int*, int>)&AddPoint);

        public uint Id { get; set; }

        /// <summary>NaN until it has a point.</summary>
        public double Value { get; set; }

        [UnmanagedCallersOnly]
        private static uint GetId(void* self) => From<Change>(self).Id;

        [UnmanagedCallersOnly]
        private static int GetPointCount(void* self) => double.IsNaN(From<Change>(self).Value) ? 0 : 1;

        [UnmanagedCallersOnly]
        private static int GetPoint(void* self, int index, int* offset, double* value)
        {
            Give(offset, 0);
            return index == 0 ? Give(value, From<Change>(self).Value) : Result.False;
        }

        [UnmanagedCallersOnly]
        private static int AddPoint(void* self, int offset, double value, int* index)
        {
            From<Change>(self).Value = value;
            return Give(index, 0);
        }
    }
}
