using Avalonia.Controls;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed partial class InputsStep : UserControl
{
    public InputsStep() => InitializeComponent();
}
