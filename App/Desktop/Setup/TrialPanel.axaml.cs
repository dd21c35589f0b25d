using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed partial class TrialPanel : UserControl
{
    public TrialPanel() => InitializeComponent();
}
