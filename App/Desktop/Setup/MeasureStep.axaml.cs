using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed partial class MeasureStep : UserControl
{
    public MeasureStep() => InitializeComponent();
}
