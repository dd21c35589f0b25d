using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Takes;

internal sealed partial class ExportPanel : UserControl
{
    public ExportPanel() => InitializeComponent();
}
