namespace RealtimeEncoder.Plugins.Native;

/// <summary>An empty top-level window, into which a plug-in puts its editor. Main thread.</summary>
internal interface IEditorWindow : IDisposable
{
    /// <summary>An HWND, or an X11 window.</summary>
    nint Handle { get; }

    /// <summary>The X11 connection, or 0.</summary>
    nint Display { get; }

    /// <summary>Sets the size inside the frame. Only the plug-in resizes the window.</summary>
    void Resize(PixelSize size);

    /// <summary>Shows the window above the others.</summary>
    void Show();

    /// <summary>Handles pending events, and says whether the user has asked to close the window.</summary>
    bool PollClose();
}

/// <summary>A plug-in's own user interface. Main thread.</summary>
internal interface IPluginEditor : IDisposable
{
    void Attach(IEditorWindow window);

    /// <summary>Called some sixty times a second while attached.</summary>
    void Idle();
}

internal sealed record PixelSize(int Width, int Height)
{
    public bool IsUsable => Width is > 0 and <= short.MaxValue && Height is > 0 and <= short.MaxValue;
}
