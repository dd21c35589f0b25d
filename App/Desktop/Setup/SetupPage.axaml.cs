using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed partial class SetupPage : UserControl
{
    public SetupPage() => InitializeComponent();
}
