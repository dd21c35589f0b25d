using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed partial class FilesStep : UserControl
{
    public FilesStep() => InitializeComponent();
}
