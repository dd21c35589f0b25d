using System.Runtime.InteropServices;

namespace RealtimeEncoder.Devices.Platform.MiniAudio;

/// <summary>
/// miniaudio 0.11.24 as the SoundFlow package builds it, with that package's <c>sf_</c> allocators. SoundFlow's own
/// classes are not used: they cannot tell when a device is lost. The offsets are those of a 64-bit process.
/// </summary>
internal static unsafe partial class LibMiniAudio
{
    public const int Wasapi = 0;
    public const int CoreAudio = 3;
    public const int Playback = 1;
    public const int Capture = 2;
    public const int Float32 = 5;
    public const int Stopped = 1;
    public const int Rerouted = 2;
    public const int IdBytes = 256;

    private const string Library = "miniaudio";

    public static string Describe(int result) => Marshal.PtrToStringUTF8(ma_result_description(result)) ?? "";

    [LibraryImport(Library)]
    public static partial nint sf_allocate_context();

    [LibraryImport(Library)]
    public static partial Device* sf_allocate_device();

    [LibraryImport(Library)]
    public static partial DeviceConfig* sf_allocate_device_config(
        int direction, int sampleRate, delegate* unmanaged<Device*, float*, float*, int, void> exchange, nint options);

    [LibraryImport(Library)]
    public static partial void sf_free(void* memory);

    [LibraryImport(Library)]
    public static partial int ma_context_init(in int backends, int backendCount, nint config, nint context);

    [LibraryImport(Library)]
    public static partial int ma_context_uninit(nint context);

    [LibraryImport(Library)]
    public static partial int ma_context_get_devices(
        nint context, out Info* playback, out int playbackCount, out Info* capture, out int captureCount);

    [LibraryImport(Library)]
    public static partial int ma_context_get_device_info(nint context, int direction, byte* id, Info* info);

    [LibraryImport(Library)]
    public static partial int ma_device_init(nint context, DeviceConfig* config, Device* device);

    [LibraryImport(Library)]
    public static partial int ma_device_start(Device* device);

    [LibraryImport(Library)]
    public static partial void ma_device_uninit(Device* device);

    [LibraryImport(Library)]
    private static partial nint ma_result_description(int result);

    /// <summary><c>ma_device_info</c>, with the first of its 64 formats.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 1544)]
    public struct Info
    {
        [FieldOffset(0)]
        public fixed byte Id[IdBytes];

        [FieldOffset(256)]
        public fixed byte Name[256];

        [FieldOffset(512)]
        public int IsDefault;

        [FieldOffset(516)]
        public int FormatCount;

        [FieldOffset(524)]
        public int Channels;

        [FieldOffset(528)]
        public int SampleRate;
    }

    /// <summary>The fields of <c>ma_device</c> that are used.</summary>
    [StructLayout(LayoutKind.Explicit)]
    public struct Device
    {
        [FieldOffset(12)]
        public int SampleRate;

        [FieldOffset(48)]
        public nint UserData;
    }

    /// <summary>The fields of <c>ma_device_config</c> that are used.</summary>
    [StructLayout(LayoutKind.Explicit)]
    public struct DeviceConfig
    {
        [FieldOffset(8)]
        public int PeriodFrames;

        [FieldOffset(16)]
        public int Periods;

        [FieldOffset(40)]
        public delegate* unmanaged<Notification*, void> Notify;

        [FieldOffset(56)]
        public nint UserData;

        [FieldOffset(112)]
        public Side Playback;

        [FieldOffset(152)]
        public Side Capture;
    }

    public struct Side
    {
        public byte* Id;
        public int Format;
        public int Channels;
        public byte* ChannelMap;
    }

    public struct Notification
    {
        public Device* Device;
        public int Kind;
    }
}
