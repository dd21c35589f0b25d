using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Editors;

/// <summary>A plug-in's editor in its window. Main thread.</summary>
internal sealed class OpenEditor : IDisposable
{
    private readonly IEditorWindow _window;
    private readonly IPluginEditor? _editor;

    public OpenEditor(IPlugin plugin)
    {
        _window = OperatingSystem.IsWindows() ? new Win32Window(plugin.Name) : new X11Window(plugin.Name);
        try
        {
            _editor = plugin.CreateEditor() ?? throw new InvalidInputException("it has no editor of its own");
            _editor.Attach(_window);
            _window.Show();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public void Raise() => _window.Show();

    /// <summary>Lets the editor work, and returns false once the user wants it closed.</summary>
    public bool Idle()
    {
        _editor?.Idle();
        return !_window.PollClose();
    }

    public void Dispose()
    {
        // The plug-in's windows are children of ours, so they go first.
        _editor?.Dispose();
        _window.Dispose();
    }
}
