using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Takes;

internal sealed partial class TakeSlate : UserControl
{
    public TakeSlate() => InitializeComponent();
}
