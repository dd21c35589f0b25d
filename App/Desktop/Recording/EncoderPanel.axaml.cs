using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Recording;

internal sealed partial class EncoderPanel : UserControl
{
    public EncoderPanel() => InitializeComponent();
}
