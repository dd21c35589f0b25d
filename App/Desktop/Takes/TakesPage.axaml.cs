using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Takes;

internal sealed partial class TakesPage : UserControl
{
    public TakesPage() => InitializeComponent();
}
