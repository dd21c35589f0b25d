using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Rigs;

internal sealed partial class RigPage : UserControl
{
    public RigPage() => InitializeComponent();
}
