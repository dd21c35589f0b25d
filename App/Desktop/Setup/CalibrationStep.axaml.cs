using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed partial class CalibrationStep : UserControl
{
    public CalibrationStep() => InitializeComponent();
}
