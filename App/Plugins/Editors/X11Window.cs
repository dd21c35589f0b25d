using System.Runtime.InteropServices;
using System.Text;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Editors;

/// <summary>An editor's window under X11 or XWayland, on a connection of its own.</summary>
internal sealed unsafe partial class X11Window : IEditorWindow
{
    private const string Xlib = "libX11.so.6";
    private const int ClientMessage = 33;
    private const nint MinimumAndMaximumSize = (1 << 4) | (1 << 5);

    private readonly nint _deleteWindow;

    public X11Window(string title)
    {
        // Plug-ins use Xlib from threads of their own.
        Display = NativeLibrary.TryLoad(Xlib, out _) && XInitThreads() != 0 ? XOpenDisplay(0) : 0;
        if (Display == 0)
        {
            throw new InvalidInputException("there is no X11 display; run this on a desktop, or set DISPLAY");
        }

        // By default any X error ends the process, and editors cause harmless ones as they close.
        XSetErrorHandler(&IgnoreError);
        Handle = XCreateSimpleWindow(Display, XDefaultRootWindow(Display), 0, 0, 400, 300, 0, 0, 0);

        nint deleteWindow = _deleteWindow = XInternAtom(Display, "WM_DELETE_WINDOW", 0);
        XSetWMProtocols(Display, Handle, &deleteWindow, 1);
        XStoreName(Display, Handle, title);
        byte[] name = Encoding.UTF8.GetBytes(title);
        XChangeProperty(
            Display, Handle, XInternAtom(Display, "_NET_WM_NAME", 0), XInternAtom(Display, "UTF8_STRING", 0), 8, 0,
            name, name.Length);

        // The plug-in has another connection, and the window must exist before it is named there.
        XSync(Display, 0);
    }

    public nint Handle { get; }

    public nint Display { get; }

    public void Resize(PixelSize size)
    {
        if (size.IsUsable)
        {
            var hints = new SizeHints { Flags = MinimumAndMaximumSize };
            (hints.MinWidth, hints.MinHeight) = (hints.MaxWidth, hints.MaxHeight) = (size.Width, size.Height);
            XSetWMNormalHints(Display, Handle, &hints);
            XResizeWindow(Display, Handle, size.Width, size.Height);
            XSync(Display, 0);
        }
    }

    public void Show()
    {
        XMapRaised(Display, Handle);
        XSync(Display, 0);
    }

    public bool PollClose()
    {
        bool close = false;
        while (XPending(Display) > 0)
        {
            Event next = default;
            XNextEvent(Display, &next);
            close |= next.Type == ClientMessage && next.FirstDatum == _deleteWindow;
        }

        return close;
    }

    public void Dispose() => XCloseDisplay(Display);

    [UnmanagedCallersOnly]
    private static int IgnoreError(nint display, nint error) => 0;

    [LibraryImport(Xlib)]
    private static partial int XInitThreads();

    [LibraryImport(Xlib)]
    private static partial nint XOpenDisplay(nint name);

    [LibraryImport(Xlib)]
    private static partial void XCloseDisplay(nint display);

    [LibraryImport(Xlib)]
    private static partial void XSetErrorHandler(delegate* unmanaged<nint, nint, int> handler);

    [LibraryImport(Xlib)]
    private static partial nint XDefaultRootWindow(nint display);

    [LibraryImport(Xlib)]
    private static partial nint XCreateSimpleWindow(
        nint display, nint parent, int x, int y, int width, int height, int border, nint borderColour, nint colour);

    [LibraryImport(Xlib, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint XInternAtom(nint display, string name, int onlyIfExists);

    [LibraryImport(Xlib, StringMarshalling = StringMarshalling.Utf8)]
    private static partial void XStoreName(nint display, nint window, string name);

    [LibraryImport(Xlib)]
    private static partial void XChangeProperty(
        nint display, nint window, nint property, nint type, int bits, int mode, ReadOnlySpan<byte> data, int count);

    [LibraryImport(Xlib)]
    private static partial void XSetWMProtocols(nint display, nint window, nint* protocols, int count);

    [LibraryImport(Xlib)]
    private static partial void XSetWMNormalHints(nint display, nint window, SizeHints* hints);

    [LibraryImport(Xlib)]
    private static partial void XResizeWindow(nint display, nint window, int width, int height);

    [LibraryImport(Xlib)]
    private static partial void XMapRaised(nint display, nint window);

    [LibraryImport(Xlib)]
    private static partial void XSync(nint display, int discard);

    [LibraryImport(Xlib)]
    private static partial int XPending(nint display);

    [LibraryImport(Xlib)]
    private static partial void XNextEvent(nint display, Event* next);

    [StructLayout(LayoutKind.Explicit, Size = 192)]
    private struct Event
    {
        [FieldOffset(0)] public int Type;
        [FieldOffset(56)] public nint FirstDatum;
    }

    [StructLayout(LayoutKind.Explicit, Size = 80)]
    private struct SizeHints
    {
        [FieldOffset(0)] public nint Flags;
        [FieldOffset(24)] public int MinWidth;
        [FieldOffset(28)] public int MinHeight;
        [FieldOffset(32)] public int MaxWidth;
        [FieldOffset(36)] public int MaxHeight;
    }
}
