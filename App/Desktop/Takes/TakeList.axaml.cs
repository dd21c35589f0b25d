using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Takes;

internal sealed partial class TakeList : UserControl
{
    public TakeList() => InitializeComponent();
}
