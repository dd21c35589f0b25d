using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Shell;

internal sealed partial class NoticeBar : UserControl
{
    public NoticeBar() => InitializeComponent();
}
