using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Vst2;

/// <summary>The structure through which a VST2 plug-in is reached, as it is laid out on 64-bit systems.</summary>
[StructLayout(LayoutKind.Explicit)]
internal unsafe struct Effect
{
    /// <summary>"VstP".</summary>
    public const int ExpectedMagic = 0x56737450;

    [FieldOffset(0)] public int Magic;
    [FieldOffset(8)] public delegate* unmanaged<Effect*, EffectCall, int, nint, void*, float, nint> Dispatch;
    [FieldOffset(24)] public delegate* unmanaged<Effect*, int, float, void> SetParameter;
    [FieldOffset(32)] public delegate* unmanaged<Effect*, int, float> GetParameter;
    [FieldOffset(44)] public int ParameterCount;
    [FieldOffset(48)] public int Inputs;
    [FieldOffset(52)] public int Outputs;
    [FieldOffset(56)] public EffectAbilities Abilities;
    [FieldOffset(80)] public int LatencySamples;
    [FieldOffset(120)] public delegate* unmanaged<Effect*, float**, float**, int, void> ProcessReplacing;
}

[Flags]
internal enum EffectAbilities
{
    Editor = 1,
    StateChunk = 1 << 5,
}

/// <summary>What the host asks of a plug-in.</summary>
internal enum EffectCall
{
    Open = 0,
    Close = 1,
    GetParameterUnit = 6,
    GetParameterText = 7,
    GetParameterName = 8,
    SetSampleRate = 10,
    SetBlockSize = 11,
    SetActive = 12,
    GetEditorBounds = 13,
    OpenEditor = 14,
    CloseEditor = 15,
    IdleEditor = 19,
    GetChunk = 23,
    SetChunk = 24,
    GetCategory = 35,
    SetSpeakers = 42,
    GetName = 45,
    GetVendor = 47,
    VendorSpecific = 50,
    CanDo = 51,
    StartProcessing = 71,
    StopProcessing = 72,
}

/// <summary>What a plug-in asks of the host.</summary>
internal enum HostCall
{
    Automate = 0,
    GetVersion = 1,
    GetTime = 7,
    IoChanged = 13,
    ResizeWindow = 15,
    GetSampleRate = 16,
    GetBlockSize = 17,
    GetProcessLevel = 23,
    GetVendor = 32,
    GetProduct = 33,
    CanDo = 37,
    UpdateDisplay = 42,
}

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct EditorBounds(short Top, short Left, short Bottom, short Right);

/// <summary>The head of a speaker arrangement. A description of each speaker follows, which may be all zeros.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SpeakerArrangement(int Type, int Channels)
{
    public const int BytesPerSpeaker = 112;

    /// <summary>VST2 has names for mono (0) and stereo (1). Ambisonics goes as "user-defined" (-2).</summary>
    public static SpeakerArrangement Of(int channels) => new(channels <= 2 ? channels - 1 : -2, channels);
}

[StructLayout(LayoutKind.Explicit, Size = 88)]
internal struct TimeInfo
{
    public const int Playing = 1 << 1;
    public const int TempoValid = 1 << 10;

    [FieldOffset(0)] public double PositionSamples;
    [FieldOffset(8)] public double SampleRate;
    [FieldOffset(32)] public double BeatsPerMinute;
    [FieldOffset(84)] public int Flags;
}
