using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Vst2;

internal sealed unsafe class Vst2Editor(Vst2Plugin plugin, Vst2Callbacks callbacks) : IPluginEditor
{
    private IEditorWindow? _window;

    public void Attach(IEditorWindow window)
    {
        // Some plug-ins know their size only before they open, and some only after.
        _window = window;
        FitWindow();
        plugin.Call(EffectCall.OpenEditor, value: window.Display, data: (void*)window.Handle);
        FitWindow();
    }

    public void Idle()
    {
        plugin.Call(EffectCall.IdleEditor);
        if (callbacks.TakeWantedSize() is { } size)
        {
            _window?.Resize(size);
        }
    }

    public void Dispose()
    {
        if (_window is not null)
        {
            plugin.Call(EffectCall.CloseEditor);
        }
    }

    private void FitWindow()
    {
        EditorBounds* bounds = null;
        plugin.Call(EffectCall.GetEditorBounds, data: &bounds);
        if (bounds != null)
        {
            _window?.Resize(new PixelSize(bounds->Right - bounds->Left, bounds->Bottom - bounds->Top));
        }
    }
}
