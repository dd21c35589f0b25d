using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Editors;

/// <summary>An editor's window on Windows. Its messages are dispatched by the host's main loop.</summary>
internal sealed unsafe partial class Win32Window : IEditorWindow
{
    private const string User = "user32";
    private const string ClassName = "RealtimeEncoderEditor";
    private const uint CloseMessage = 0x10;
    private const int DefaultPosition = int.MinValue;
    private const int ArrowCursor = 32512;
    private const int ShowNormal = 1;

    // WS_CLIPCHILDREN, WS_CAPTION, WS_SYSMENU and WS_MINIMIZEBOX.
    private const uint Style = 0x02000000 | 0x00C00000 | 0x00080000 | 0x00020000;

    // SWP_NOMOVE, SWP_NOZORDER and SWP_NOACTIVATE.
    private const uint SizeOnly = 0x2 | 0x4 | 0x10;

    private static readonly HashSet<nint> Closing = [];

    public Win32Window(string title)
    {
        // Registering the class a second time fails, harmlessly.
        nint program = NativeLibrary.GetMainProgramHandle();
        fixed (char* name = ClassName)
        {
            var kind = new WindowClass
            {
                Procedure = &Receive,
                Program = program,
                Cursor = LoadCursorW(0, ArrowCursor),
                Name = name,
            };
            RegisterClassW(&kind);
        }

        Handle = CreateWindowExW(
            0, ClassName, title, Style, DefaultPosition, DefaultPosition, 400, 300, 0, 0, program, 0);
        if (Handle == 0)
        {
            throw new InvalidInputException("Windows would not open a window; run this on a desktop");
        }
    }

    public nint Handle { get; }

    public nint Display => 0;

    public void Resize(PixelSize size)
    {
        if (size.IsUsable)
        {
            var outer = new Rectangle(0, 0, size.Width, size.Height);
            AdjustWindowRect(&outer, Style, 0);
            SetWindowPos(Handle, 0, 0, 0, outer.Right - outer.Left, outer.Bottom - outer.Top, SizeOnly);
        }
    }

    public void Show()
    {
        ShowWindow(Handle, ShowNormal);
        SetForegroundWindow(Handle);
    }

    public bool PollClose() => Closing.Remove(Handle);

    public void Dispose() => DestroyWindow(Handle);

    [UnmanagedCallersOnly]
    private static nint Receive(nint window, uint message, nint word, nint longWord)
    {
        if (message != CloseMessage)
        {
            return DefWindowProcW(window, message, word, longWord);
        }

        // The editor has to be detached before its parent is destroyed.
        Closing.Add(window);
        return 0;
    }

    [LibraryImport(User)]
    private static partial void RegisterClassW(WindowClass* kind);

    [LibraryImport(User)]
    private static partial nint LoadCursorW(nint program, nint name);

    [LibraryImport(User, StringMarshalling = StringMarshalling.Utf16)]
    private static partial nint CreateWindowExW(
        uint extendedStyle, string className, string title, uint style, int x, int y, int width, int height,
        nint parent, nint menu, nint program, nint parameter);

    [LibraryImport(User)]
    private static partial nint DefWindowProcW(nint window, uint message, nint word, nint longWord);

    [LibraryImport(User)]
    private static partial void AdjustWindowRect(Rectangle* bounds, uint style, int hasMenu);

    [LibraryImport(User)]
    private static partial void SetWindowPos(nint window, nint after, int x, int y, int width, int height, uint flags);

    [LibraryImport(User)]
    private static partial void ShowWindow(nint window, int how);

    [LibraryImport(User)]
    private static partial void SetForegroundWindow(nint window);

    [LibraryImport(User)]
    private static partial void DestroyWindow(nint window);

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Rectangle(int Left, int Top, int Right, int Bottom);

    [StructLayout(LayoutKind.Explicit, Size = 72)]
    private struct WindowClass
    {
        [FieldOffset(8)] public delegate* unmanaged<nint, uint, nint, nint, nint> Procedure;
        [FieldOffset(24)] public nint Program;
        [FieldOffset(40)] public nint Cursor;
        [FieldOffset(64)] public char* Name;
    }
}
