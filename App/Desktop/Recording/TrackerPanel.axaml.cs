using Avalonia.Controls;
using Avalonia.Interactivity;

namespace RealtimeEncoder.Desktop.Recording;

internal sealed partial class TrackerPanel : UserControl
{
    public TrackerPanel() => InitializeComponent();

    private void OnPortLeft(object? sender, RoutedEventArgs e) => (DataContext as TrackerModel)?.CommitPort();
}
