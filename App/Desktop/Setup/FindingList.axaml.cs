using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed partial class FindingList : UserControl
{
    public FindingList() => InitializeComponent();
}
