using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Rigs;

internal sealed partial class RigEditor : UserControl
{
    public RigEditor() => InitializeComponent();
}
