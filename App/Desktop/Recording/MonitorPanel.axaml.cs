using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Recording;

internal sealed partial class MonitorPanel : UserControl
{
    public MonitorPanel() => InitializeComponent();
}
