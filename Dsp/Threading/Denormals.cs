using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace RealtimeEncoder.Dsp.Threading;

/// <summary>
/// Treats denormal numbers as zero on the calling thread, until it is disposed. Filters and smoothed states decay into
/// them in silence, and Intel's processors take about a hundred times as long over each. .NET has no switch for this,
/// so it goes through the C library's floating-point environment; where that is unknown, nothing changes.
/// </summary>
internal readonly unsafe ref struct Denormals
{
    /// <summary>MXCSR's flush-to-zero and denormals-are-zero bits, and FPCR's flush-to-zero bit.</summary>
    private const uint X64Bits = 0x8040, Arm64Bits = 1 << 24;

    /// <summary><c>_MCW_DN</c> and <c>_DN_FLUSH</c> of the Windows C runtime.</summary>
    private const uint WindowsMask = 0x0300_0000, WindowsFlush = 0x0100_0000;

    private static readonly bool IsX64 = RuntimeInformation.ProcessArchitecture == Architecture.X64;

    /// <summary>Which 32-bit word of a <c>fenv_t</c> is the control register.</summary>
    private static readonly int ControlWord = OperatingSystem.IsMacOS() ? (IsX64 ? 1 : 2) : (IsX64 ? 7 : 0);

    private static readonly uint FlushBits = OperatingSystem.IsWindows() ? WindowsFlush : IsX64 ? X64Bits : Arm64Bits;
    private static readonly nint ControlFp = Export(OperatingSystem.IsWindows() ? "_controlfp" : null);
    private static readonly nint GetEnvironment = Export(OperatingSystem.IsWindows() ? null : "fegetenv");
    private static readonly nint SetEnvironment = Export(OperatingSystem.IsWindows() ? null : "fesetenv");

    private readonly uint _before;

    private Denormals(uint before) => _before = before;

    /// <summary>Safe in a callback, once any thread has used it.</summary>
    public static Denormals Flush() => new(Exchange(FlushBits));

    /// <summary>Gives the thread its earlier mode back, which may be a host program's.</summary>
    public void Dispose() => Exchange(_before);

    private static uint Exchange(uint bits)
    {
        if (ControlFp != 0)
        {
            var control = (delegate* unmanaged[Cdecl, SuppressGCTransition]<uint, uint, uint>)ControlFp;
            uint mode = control(0, 0) & WindowsMask;
            _ = mode == bits ? mode : control(bits, WindowsMask);
            return mode;
        }

        FloatingPointEnvironment environment = default;
        if (SetEnvironment == 0 || Call(GetEnvironment, &environment) != 0)
        {
            return 0;
        }

        uint before = environment[ControlWord] & FlushBits;
        environment[ControlWord] ^= before ^ bits;
        _ = before == bits ? 0 : Call(SetEnvironment, &environment);
        return before;
    }

    private static int Call(nint function, FloatingPointEnvironment* environment) =>
        ((delegate* unmanaged[Cdecl, SuppressGCTransition]<FloatingPointEnvironment*, int>)function)(environment);

    private static nint Export(string? name)
    {
        string library = OperatingSystem.IsWindows() ? "ucrtbase.dll"
            : OperatingSystem.IsMacOS() ? "libSystem.dylib"
            : "libm.so.6";
        bool isKnown = RuntimeInformation.ProcessArchitecture is Architecture.X64 or Architecture.Arm64;
        return isKnown && name is not null && NativeLibrary.TryLoad(library, out nint handle)
            && NativeLibrary.TryGetExport(handle, name, out nint address)
                ? address
                : 0;
    }

    /// <summary>Room for any system's <c>fenv_t</c>.</summary>
    [InlineArray(16)]
    private struct FloatingPointEnvironment
    {
        private uint _word;
    }
}
