using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Recording;

internal sealed partial class AuxiliaryPanel : UserControl
{
    public AuxiliaryPanel() => InitializeComponent();
}
