using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Recording;

internal sealed partial class OutputsPanel : UserControl
{
    public OutputsPanel() => InitializeComponent();
}
