using System.Runtime.InteropServices;

namespace RealtimeEncoder.Devices.Platform.Alsa;

/// <summary>The part of ALSA's library that is used. A negative result is an <c>errno</c>.</summary>
internal static unsafe partial class LibAsound
{
    public const int NonBlocking = 1;
    public const int InterleavedAccess = 3;

    public const int Interrupted = -4;
    public const int TryAgain = -11;
    public const int Busy = -16;
    public const int Xrun = -32;
    public const int Suspended = -86;

    private const string Library = "libasound.so.2";

    private static readonly Lazy<bool> Loaded = new(Load);

    /// <summary>Must be true before any function is called.</summary>
    public static bool IsInstalled => Loaded.Value;

    public static string Describe(int error) => Marshal.PtrToStringUTF8(snd_strerror(error)) ?? "";

    [LibraryImport(Library)]
    public static partial int snd_card_next(ref int card);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int snd_card_get_name(int card, out string? name);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int snd_ctl_open(out nint control, string name, int mode);

    [LibraryImport(Library)]
    public static partial int snd_ctl_pcm_next_device(nint control, ref int device);

    [LibraryImport(Library)]
    public static partial int snd_ctl_close(nint control);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int snd_device_name_hint(int card, string kind, out nint* hints);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial string? snd_device_name_get_hint(nint hint, string field);

    [LibraryImport(Library)]
    public static partial int snd_device_name_free_hint(nint* hints);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int snd_pcm_open(
        out nint pcm, string name, [MarshalAs(UnmanagedType.I4)] bool capture, int mode);

    [LibraryImport(Library)]
    public static partial int snd_pcm_close(nint pcm);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_malloc(out nint choices);

    [LibraryImport(Library)]
    public static partial void snd_pcm_hw_params_free(nint choices);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_any(nint pcm, nint choices);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_get_channels_max(nint choices, out uint channels);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_access(nint pcm, nint choices, int access);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_format(nint pcm, nint choices, int format);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_channels(nint pcm, nint choices, int channels);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_rate_near(nint pcm, nint choices, ref int rate, nint direction);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_period_size_near(
        nint pcm, nint choices, ref nint frames, nint direction);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params_set_buffer_size_near(nint pcm, nint choices, ref nint frames);

    [LibraryImport(Library)]
    public static partial int snd_pcm_hw_params(nint pcm, nint choices);

    [LibraryImport(Library)]
    public static partial int snd_pcm_prepare(nint pcm);

    [LibraryImport(Library)]
    public static partial int snd_pcm_wait(nint pcm, int milliseconds);

    [LibraryImport(Library)]
    public static partial nint snd_pcm_readi(nint pcm, Span<byte> buffer, nint frames);

    [LibraryImport(Library)]
    public static partial nint snd_pcm_writei(nint pcm, ReadOnlySpan<byte> buffer, nint frames);

    private static bool Load()
    {
        if (!NativeLibrary.TryLoad(Library, out nint handle))
        {
            return false;
        }

        // The library would print a line for each device that is not there. A function of its own that ignores its
        // arguments silences that.
        _ = snd_lib_error_set_handler(NativeLibrary.GetExport(handle, "snd_asoundlib_version"));
        return true;
    }

    [LibraryImport(Library)]
    private static partial int snd_lib_error_set_handler(nint handler);

    [LibraryImport(Library)]
    private static partial nint snd_strerror(int error);
}
