using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Shell;

internal sealed partial class StatusBar : UserControl
{
    public StatusBar() => InitializeComponent();
}
