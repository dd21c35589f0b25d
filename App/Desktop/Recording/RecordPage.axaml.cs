using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Recording;

internal sealed partial class RecordPage : UserControl
{
    public RecordPage() => InitializeComponent();
}
