using Avalonia.Threading;
using CommunityToolkit.Mvvm.ComponentModel;

namespace RealtimeEncoder.Desktop.Link;

/// <summary>A choice among labelled values, for a drop-down list or a row of segments.</summary>
internal sealed class Picker : ObservableObject
{
    private readonly Func<IEnumerable<string>> _labels;
    private readonly Func<int> _read;
    private readonly Action<int> _write;
    private bool _relabelling;
    private bool _choosing;

    private Picker(Func<IEnumerable<string>> labels, Func<int> read, Action<int> write) =>
        (_labels, _read, _write, Labels) = (labels, read, write, [.. labels()]);

    public IReadOnlyList<string> Labels { get; private set; }

    /// <summary>A list also sets this to −1 when its items are replaced, which is not a choice.</summary>
    public int Index
    {
        get => _relabelling ? -1 : _read();
        set
        {
            if (value >= 0 && !_relabelling && value != _read())
            {
                _choosing = true;
                try
                {
                    _write(value);
                }
                finally
                {
                    _choosing = false;
                }

                Dispatcher.UIThread.Post(Refresh);
            }
        }
    }

    public static Picker Of<T>(
        Func<T> read, Action<T> write, Func<IEnumerable<(string Label, T Value)>> options) => new(
        () => options().Select(option => option.Label),
        () => options().Select(option => option.Value).ToList().IndexOf(read()),
        index => write(options().ElementAt(index).Value));

    public void Refresh()
    {
        if (_choosing)
        {
            // A list whose items are replaced while it announces a choice looks that choice up among the new ones.
            Dispatcher.UIThread.Post(Refresh);
            return;
        }

        if (!Labels.SequenceEqual(_labels()))
        {
            _relabelling = true;
            Labels = [.. _labels()];
            OnPropertyChanged(nameof(Index));
            OnPropertyChanged(nameof(Labels));
            _relabelling = false;
        }

        OnPropertyChanged(nameof(Index));
    }
}
