namespace RealtimeEncoder.Plugins.Vst3;

// The interfaces that a plug-in implements. Each call names its slot in the C++ table of virtual functions.

/// <summary>FUnknown, the base of them all.</summary>
internal readonly unsafe struct Unknown(void* pointer)
{
    public void* Self => pointer;

    public bool Exists => pointer != null;

    public void* this[int slot] => (*(void***)pointer)[slot];

    public Unknown As(Guid iid)
    {
        void* other = null;
        int result = ((delegate* unmanaged<void*, Guid*, void**, int>)this[0])(pointer, &iid, &other);
        return new Unknown(result == Result.Ok ? other : null);
    }

    public void Retain() => Call(1);

    public void Release()
    {
        if (Exists)
        {
            Call(2);
        }
    }

    public int Call(int slot) => ((delegate* unmanaged<void*, int>)this[slot])(pointer);

    public int Call(int slot, int value) => ((delegate* unmanaged<void*, int, int>)this[slot])(pointer, value);

    public int Call(int slot, void* value) => ((delegate* unmanaged<void*, void*, int>)this[slot])(pointer, value);

    public int Call(int slot, int index, void* value) =>
        ((delegate* unmanaged<void*, int, void*, int>)this[slot])(pointer, index, value);
}

/// <summary>IPluginFactory.</summary>
internal readonly unsafe record struct Factory(Unknown Object)
{
    public int ClassCount => Object.Call(4);

    public int GetInfo(FactoryInfo* info) => Object.Call(3, info);

    public int GetClass(int index, ClassInfo* info) => Object.Call(5, index, info);

    public Unknown Create(Guid classId, Guid iid)
    {
        void* instance = null;
        var create = (delegate* unmanaged<void*, Guid*, Guid*, void**, int>)Object[6];
        return new Unknown(create(Object.Self, &classId, &iid, &instance) == Result.Ok ? instance : null);
    }

    public void SetHost(HostObject host)
    {
        if (Object.As(Iid.Factory3) is { Exists: true } third)
        {
            third.Call(9, host.Self);
            third.Release();
        }
    }
}

/// <summary>IComponent, for its audio buses (media type 0) alone.</summary>
internal readonly unsafe record struct Component(Unknown Object)
{
    public int Initialise(HostObject host) => Object.Call(3, host.Self);

    public void Terminate() => Object.Call(4);

    public int GetControllerClass(Guid* classId) => Object.Call(5, classId);

    public int BusCount(BusDirection direction) =>
        ((delegate* unmanaged<void*, int, BusDirection, int>)Object[7])(Object.Self, 0, direction);

    public int ChannelsOf(BusDirection direction, int bus)
    {
        BusInfo info = default;
        ((delegate* unmanaged<void*, int, BusDirection, int, BusInfo*, int>)Object[8])(
            Object.Self, 0, direction, bus, &info);
        return info.Channels;
    }

    public void ActivateBus(BusDirection direction, int bus, bool active) =>
        ((delegate* unmanaged<void*, int, BusDirection, int, int, int>)Object[10])(
            Object.Self, 0, direction, bus, active ? 1 : 0);

    public int SetActive(bool active) => Object.Call(11, active ? 1 : 0);

    public int SetState(HostObject stream) => Object.Call(12, stream.Self);

    public int GetState(HostObject stream) => Object.Call(13, stream.Self);
}

/// <summary>IAudioProcessor.</summary>
internal readonly unsafe record struct AudioProcessor(Unknown Object)
{
    public int LatencySamples => Object.Call(6);

    public int SetArrangements(ulong[] inputs, ulong[] outputs)
    {
        fixed (ulong* ins = inputs, outs = outputs)
        {
            return ((delegate* unmanaged<void*, ulong*, int, ulong*, int, int>)Object[3])(
                Object.Self, ins, inputs.Length, outs, outputs.Length);
        }
    }

    public ulong ArrangementOf(BusDirection direction, int bus)
    {
        ulong speakers = 0;
        ((delegate* unmanaged<void*, BusDirection, int, ulong*, int>)Object[4])(Object.Self, direction, bus, &speakers);
        return speakers;
    }

    public int SetUp(ProcessSetup setup) => Object.Call(7, &setup);

    public void SetProcessing(bool processing) => Object.Call(8, processing ? 1 : 0);

    public void Process(ProcessData* data) => Object.Call(9, data);
}

/// <summary>IEditController.</summary>
internal readonly unsafe record struct EditController(Unknown Object)
{
    public int ParameterCount => Object.Exists ? Object.Call(8) : 0;

    public int Initialise(HostObject host) => Object.Call(3, host.Self);

    public void Terminate() => Object.Call(4);

    public int SetComponentState(HostObject stream) => Object.Call(5, stream.Self);

    public int SetState(HostObject stream) => Object.Call(6, stream.Self);

    public int GetState(HostObject stream) => Object.Call(7, stream.Self);

    public int Describe(int index, ParameterRecord* description) => Object.Call(9, index, description);

    public int Format(uint id, double value, char* text) =>
        ((delegate* unmanaged<void*, uint, double, char*, int>)Object[10])(Object.Self, id, value, text);

    public double Get(uint id) => ((delegate* unmanaged<void*, uint, double>)Object[14])(Object.Self, id);

    public void Set(uint id, double value) =>
        ((delegate* unmanaged<void*, uint, double, int>)Object[15])(Object.Self, id, value);

    public void SetHandler(HostObject handler) => Object.Call(16, handler.Self);

    public PlugView CreateView()
    {
        fixed (byte* kind = "editor"u8)
        {
            return new(new Unknown(((delegate* unmanaged<void*, byte*, void*>)Object[17])(Object.Self, kind)));
        }
    }
}

/// <summary>IConnectionPoint.</summary>
internal readonly unsafe record struct ConnectionPoint(Unknown Object)
{
    public void Connect(ConnectionPoint other) => Object.Call(3, other.Object.Self);

    public void Disconnect(ConnectionPoint other) => Object.Call(4, other.Object.Self);
}

/// <summary>IPlugView.</summary>
internal readonly unsafe record struct PlugView(Unknown Object)
{
    public int Attach(nint window)
    {
        fixed (byte* kind = OperatingSystem.IsWindows() ? "HWND"u8 : "X11EmbedWindowID"u8)
        {
            return Object.Call(3, kind) == Result.Ok
                ? ((delegate* unmanaged<void*, nint, byte*, int>)Object[4])(Object.Self, window, kind)
                : Result.False;
        }
    }

    public void Remove() => Object.Call(5);

    public int GetSize(ViewRect* size) => Object.Call(9, size);

    public void OnSize(ViewRect* size) => Object.Call(10, size);

    public void SetFrame(HostObject? frame) => Object.Call(12, frame is null ? null : frame.Self);
}
