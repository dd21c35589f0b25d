using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Rack;

internal sealed partial class RackPage : UserControl
{
    public RackPage() => InitializeComponent();
}
