using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed partial class DeviceStep : UserControl
{
    public DeviceStep() => InitializeComponent();
}
