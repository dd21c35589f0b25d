using System.Runtime.InteropServices;
using RealtimeEncoder.Engine.Plugins.Native;

namespace RealtimeEncoder.Engine.Plugins.Vst3;

/// <summary>
/// Keeps a plug-in's controller and processor agreed, which VST3 leaves to the host. To the controller it is the
/// IComponentHandler that hears of edits.
/// </summary>
internal sealed unsafe class Vst3Parameters : HostObject
{
    private const int ReloadComponent = 1 << 0;
    private const int IoChanged = 1 << 1;
    private const int ValuesChanged = 1 << 2;
    private const int LatencyChanged = 1 << 3;

    private static readonly void** Methods = Table(
        (delegate* unmanaged<void*, uint, int>)&MarkGesture,
        (delegate* unmanaged<void*, uint, double, int>)&PerformEdit,
        (delegate* unmanaged<void*, uint, int>)&MarkGesture,
        (delegate* unmanaged<void*, int, int>)&RestartComponent);

    private readonly EditController _controller;
    private readonly List<ParameterInfo> _infos = [];
    private readonly List<(uint Id, string Unit)> _details = [];
    private readonly Dictionary<uint, int> _indexOf = [];
    private readonly PendingValues _toProcessor;
    private readonly PendingValues _toController;
    private readonly PendingValues _edits;
    private int _news;

    public Vst3Parameters(EditController controller)
        : base(Iid.ComponentHandler, Methods)
    {
        _controller = controller;
        for (int index = 0, count = controller.ParameterCount; index < count; index++)
        {
            ParameterRecord found = default;
            bool settable = controller.Describe(index, &found) == Result.Ok
                && (found.Flags & (ParameterRecord.ReadOnly | ParameterRecord.Hidden)) == 0;
            _infos.Add(new(NativeText.Read(found.Title, ParameterRecord.TextLength), found.Steps, settable));
            _details.Add((found.Id, NativeText.Read(found.Unit, ParameterRecord.TextLength)));
            _indexOf.TryAdd(found.Id, index);
        }

        (_toProcessor, _toController, _edits) = (new(_infos.Count), new(_infos.Count), new(_infos.Count));
        (Incoming, Outgoing) = (new(_infos.Count), new(_infos.Count));
    }

    public IReadOnlyList<ParameterInfo> Infos => _infos;

    public ParameterChanges Incoming { get; }

    public ParameterChanges Outgoing { get; }

    public float Get(int index) => (float)_controller.Get(_details[index].Id);

    public void Show(int index, double value) => _controller.Set(_details[index].Id, value);

    /// <summary>Any thread.</summary>
    public void Automate(int index, double value) => _toProcessor.Put(index, value);

    public string Format(int index, float value)
    {
        char* text = stackalloc char[ParameterRecord.TextLength];
        _controller.Format(_details[index].Id, value, text);
        return NativeText.WithUnit(NativeText.Read(text, ParameterRecord.TextLength), _details[index].Unit);
    }

    /// <summary>Audio thread.</summary>
    public void BeginBlock()
    {
        Incoming.Clear();
        Outgoing.Clear();
        for (int index = _toProcessor.TakeAny() ? 0 : _infos.Count; index < _infos.Count; index++)
        {
            if (_toProcessor.TryTake(index, out double value))
            {
                Incoming.Add(_details[index].Id, value);
            }
        }
    }

    /// <summary>Audio thread.</summary>
    public void EndBlock()
    {
        foreach (ParameterChanges.Change change in Outgoing.Items)
        {
            if (_indexOf.TryGetValue(change.Id, out int index))
            {
                _toController.Put(index, change.Value);
            }
        }
    }

    public PluginNews Poll()
    {
        var news = (PluginNews)Interlocked.Exchange(ref _news, 0);

        // Some controllers take up even their own editor's values only when the host hands them back.
        ShowAll(_edits);
        ShowAll(_toController);
        return news | (PluginNews)Interlocked.Exchange(ref _news, 0);
    }

    protected override void Free()
    {
        Incoming.Dispose();
        Outgoing.Dispose();
    }

    [UnmanagedCallersOnly]
    private static int MarkGesture(void* self, uint id) => Result.Ok;

    [UnmanagedCallersOnly]
    private static int PerformEdit(void* self, uint id, double value)
    {
        Vst3Parameters parameters = From<Vst3Parameters>(self);
        if (!parameters._indexOf.TryGetValue(id, out int index))
        {
            return Result.False;
        }

        parameters._toProcessor.Put(index, value);
        parameters._edits.Put(index, value);
        Interlocked.Or(ref parameters._news, (int)PluginNews.Edited);
        return Result.Ok;
    }

    [UnmanagedCallersOnly]
    private static int RestartComponent(void* self, int flags)
    {
        PluginNews news = ((flags & ValuesChanged) != 0 ? PluginNews.Edited : PluginNews.None)
            | ((flags & (ReloadComponent | IoChanged | LatencyChanged)) != 0 ? PluginNews.NeedsRestart : 0);
        Interlocked.Or(ref From<Vst3Parameters>(self)._news, (int)news);
        return Result.Ok;
    }

    private void ShowAll(PendingValues values)
    {
        for (int index = values.TakeAny() ? 0 : _infos.Count; index < _infos.Count; index++)
        {
            if (values.TryTake(index, out double value))
            {
                Show(index, value);
            }
        }
    }
}
