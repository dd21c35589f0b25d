using CommunityToolkit.Mvvm.ComponentModel;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Plugins;

namespace RealtimeEncoder.Desktop.Rack;

/// <summary>A slider for one parameter. While it is dragged, only its latest value is on the way.</summary>
internal sealed class ParameterModel(EngineLink link, int slot, PluginParameter parameter) : ObservableObject
{
    private Task _sending = Task.CompletedTask;
    private double _value = parameter.Value;

    public string Name => parameter.Name;

    public string Text { get; private set; } = parameter.Text;

    public bool IsStepped => parameter.Steps > 0;

    public double Step => IsStepped ? 1.0 / parameter.Steps : 0.01;

    public double Value
    {
        get => _value;
        set
        {
            if (SetProperty(ref _value, value) && _sending.IsCompleted)
            {
                _sending = SendAsync();
            }
        }
    }

    /// <summary>Takes on a change that was made elsewhere, such as in the plug-in's editor.</summary>
    public void Update(PluginParameter now)
    {
        if (_sending.IsCompleted)
        {
            (_value, Text) = (now.Value, now.Text);
            OnPropertyChanged(string.Empty);
        }
    }

    private async Task SendAsync()
    {
        for (double sent = double.NaN; sent != _value;)
        {
            sent = _value;
            Text = (await link.AskAsync(new SetParameter(slot, parameter.Index, (float)sent)))?.Text ?? Text;
            OnPropertyChanged(nameof(Text));
        }
    }
}
