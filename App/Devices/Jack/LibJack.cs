using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace RealtimeEncoder.Devices.Jack;

/// <summary>The part of jack.h that is used. JACK 1, JACK 2 and PipeWire all provide it.</summary>
internal static unsafe partial class LibJack
{
    public const string AudioType = "32 bit float mono audio";

    private const string Library = "libjack.so.0";

    private static readonly Lazy<nint> Handle = new(Load);

    [Flags]
    public enum Options
    {
        NoStartServer = 1,
        ServerName = 4,
    }

    [Flags]
    public enum PortKinds : ulong
    {
        Input = 1,
        Output = 2,
        Physical = 4,
    }

    public enum LatencyMode
    {
        Capture,
        Playback,
    }

    /// <summary>Must be true before any function is called.</summary>
    public static bool IsInstalled => Handle.Value != 0;

    /// <summary>Only PipeWire's library has the functions for video.</summary>
    public static bool IsPipeWire => NativeLibrary.TryGetExport(Handle.Value, "jack_get_video_image_size", out _);

    /// <summary>
    /// The server's name is a variadic argument. Apple silicon passes those on the stack and other processors in the
    /// next register, so it is given in both places.
    /// </summary>
    public static nint OpenClient(string name, string? server) => jack_client_open(
        name, Options.NoStartServer | (server is null ? 0 : Options.ServerName), out _, server, 0, 0, 0, 0, server);

    /// <summary>Copies and frees a list of port names.</summary>
    public static string[] CopyAndFreeNames(nint* list)
    {
        List<string> names = [];
        if (list is not null)
        {
            while (Marshal.PtrToStringUTF8(list[names.Count]) is { } name)
            {
                names.Add(name);
            }

            jack_free(list);
        }

        return [.. names];
    }

    [LibraryImport(Library)]
    public static partial int jack_client_close(nint client);

    [LibraryImport(Library)]
    public static partial int jack_activate(nint client);

    [LibraryImport(Library)]
    public static partial int jack_get_sample_rate(nint client);

    [LibraryImport(Library)]
    public static partial int jack_get_buffer_size(nint client);

    [LibraryImport(Library)]
    public static partial int jack_set_buffer_size(nint client, int frames);

    [LibraryImport(Library)]
    public static partial int jack_set_process_callback(
        nint client, delegate* unmanaged<int, nint, int> call, nint state);

    [LibraryImport(Library)]
    public static partial int jack_set_sample_rate_callback(
        nint client, delegate* unmanaged<int, nint, int> call, nint state);

    [LibraryImport(Library)]
    public static partial int jack_set_xrun_callback(nint client, delegate* unmanaged<nint, int> call, nint state);

    [LibraryImport(Library)]
    public static partial int jack_set_freewheel_callback(
        nint client, delegate* unmanaged<int, nint, void> call, nint state);

    [LibraryImport(Library)]
    public static partial int jack_set_latency_callback(
        nint client, delegate* unmanaged<LatencyMode, nint, void> call, nint state);

    [LibraryImport(Library)]
    public static partial void jack_on_shutdown(nint client, delegate* unmanaged<nint, void> call, nint state);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint jack_port_register(nint client, string name, string type, PortKinds kinds, nuint size);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint jack_port_by_name(nint client, string name);

    [LibraryImport(Library)]
    public static partial nint jack_port_name(nint port);

    [LibraryImport(Library)]
    public static partial float* jack_port_get_buffer(nint port, int frames);

    [LibraryImport(Library)]
    public static partial nint* jack_port_get_all_connections(nint client, nint port);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint* jack_get_ports(nint client, string? namePattern, string typePattern, PortKinds kinds);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int jack_connect(nint client, string source, string destination);

    [LibraryImport(Library)]
    public static partial void jack_port_get_latency_range(nint port, LatencyMode mode, out LatencyRange range);

    [LibraryImport(Library)]
    public static partial void jack_port_set_latency_range(nint port, LatencyMode mode, in LatencyRange range);

    [LibraryImport(Library)]
    public static partial int jack_recompute_total_latencies(nint client);

    private static nint Load()
    {
        string[] names = OperatingSystem.IsWindows() ? ["libjack64.dll"]
            : OperatingSystem.IsMacOS() ? ["/usr/local/lib/libjack.0.dylib", "/opt/homebrew/lib/libjack.0.dylib"]
            : [Library];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
            {
                AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, wanted) => wanted == Library ? handle : 0;

                // The library would print its own diagnostics, also from the audio thread. A function of its own that
                // ignores its arguments silences them without a call into managed code.
                nint ignore = NativeLibrary.GetExport(handle, "jack_client_name_size");
                jack_set_error_function(ignore);
                jack_set_info_function(ignore);
                return handle;
            }
        }

        return 0;
    }

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint jack_client_open(
        string name, Options options, out int status, string? server, nint a, nint b, nint c, nint d, string? again);

    [LibraryImport(Library)]
    private static partial void jack_free(void* memory);

    [LibraryImport(Library)]
    private static partial void jack_set_error_function(nint function);

    [LibraryImport(Library)]
    private static partial void jack_set_info_function(nint function);

    /// <summary>In samples.</summary>
    public readonly record struct LatencyRange(int Min, int Max)
    {
        public LatencyRange Plus(int samples) => new(Min + samples, Max + samples);

        public LatencyRange Union(LatencyRange other) => new(Math.Min(Min, other.Min), Math.Max(Max, other.Max));
    }
}
