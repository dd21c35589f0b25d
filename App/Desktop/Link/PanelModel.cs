using CommunityToolkit.Mvvm.ComponentModel;
using RealtimeEncoder.Engine.Live;

namespace RealtimeEncoder.Desktop.Link;

/// <summary>
/// What a panel binds to. Its properties read the <see cref="EngineLink"/> and keep no copy, so whenever that changes
/// they are all read again.
/// </summary>
internal abstract class PanelModel : ObservableObject
{
    private readonly List<Picker> _pickers = [];

    protected PanelModel(EngineLink link)
    {
        Link = link;
        link.Changed += Refresh;
    }

    public bool IsOpen => Link.IsOpen;

    /// <summary>Whatever needs the device to be opened again is locked during a take.</summary>
    public bool IsUnlocked => !Link.TakeIsDue;

    protected EngineLink Link { get; }

    protected SessionSettings Settings => Link.Settings;

    protected SessionStatus? Status => Link.Status;

    protected virtual void Refresh()
    {
        _pickers.ForEach(picker => picker.Refresh());
        OnPropertyChanged(string.Empty);
    }

    protected Picker Pick<T>(Func<T> read, Action<T> write, params (string Label, T Value)[] options) =>
        Pick(read, write, () => options);

    protected Picker Pick<T>(Func<T> read, Action<T> write, Func<IEnumerable<(string Label, T Value)>> options)
    {
        _pickers.Add(Picker.Of(read, write, options));
        return _pickers[^1];
    }
}
