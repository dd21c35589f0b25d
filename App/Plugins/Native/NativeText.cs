using System.Text;
using System.Text.Unicode;

namespace RealtimeEncoder.Plugins.Native;

/// <summary>Text in fixed-size buffers, which plug-ins do not always terminate.</summary>
internal static unsafe class NativeText
{
    /// <summary>UTF-8 where it is valid, and otherwise Latin-1, in which older plug-ins write "°" and "µ".</summary>
    public static string Read(byte* text, int capacity)
    {
        ReadOnlySpan<byte> bytes = UpToZero(new ReadOnlySpan<byte>(text, capacity));
        return (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes).Trim();
    }

    public static string Read(char* text, int capacity) =>
        UpToZero(new ReadOnlySpan<char>(text, capacity)).Trim().ToString();

    /// <summary>Joins a value and its unit, which some plug-ins have already done.</summary>
    public static string WithUnit(string value, string unit) =>
        value.EndsWith(unit, StringComparison.Ordinal) ? value : $"{value} {unit}";

    private static ReadOnlySpan<T> UpToZero<T>(ReadOnlySpan<T> text)
        where T : struct, IEquatable<T> => text.IndexOf(default(T)) is >= 0 and int end ? text[..end] : text;
}
