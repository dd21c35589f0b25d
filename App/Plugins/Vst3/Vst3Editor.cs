using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Vst3;

internal sealed unsafe class Vst3Editor(PlugView view) : IPluginEditor
{
    private Frame? _frame;
    private bool _attached;

    public void Attach(IEditorWindow window)
    {
        _frame = new Frame(window);
        view.SetFrame(_frame);
        FitWindow(window);
        _attached = view.Attach(window.Handle) == Result.Ok;
        if (!_attached)
        {
            throw new InvalidInputException("its editor does not work with this window system");
        }

        FitWindow(window);
    }

    public void Idle()
    {
        // VST3 editors run on timers of their own.
    }

    public void Dispose()
    {
        if (_attached)
        {
            view.Remove();
        }

        if (_frame is not null)
        {
            view.SetFrame(null);
        }

        view.Object.Release();
        _frame?.Dispose();
    }

    private static PixelSize SizeOf(ViewRect* bounds) =>
        new(bounds->Right - bounds->Left, bounds->Bottom - bounds->Top);

    private void FitWindow(IEditorWindow window)
    {
        ViewRect bounds = default;
        if (view.GetSize(&bounds) == Result.Ok)
        {
            window.Resize(SizeOf(&bounds));
        }
    }

    /// <summary>IPlugFrame.</summary>
    private sealed class Frame(IEditorWindow window) : HostObject(Iid.PlugFrame, Methods)
    {
        private static readonly void** Methods = Table((delegate* unmanaged<void*, void*, ViewRect*, int>)&Resize);

        private readonly IEditorWindow _window = window;

        protected override HostObject? StandInFor(Guid iid) => HostRunLoop.For(iid);

        [UnmanagedCallersOnly]
        private static int Resize(void* self, void* view, ViewRect* bounds)
        {
            From<Frame>(self)._window.Resize(SizeOf(bounds));
            new PlugView(new Unknown(view)).OnSize(bounds);
            return Result.Ok;
        }
    }
}
