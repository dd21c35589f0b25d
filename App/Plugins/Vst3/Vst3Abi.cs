using System.Runtime.InteropServices;

namespace RealtimeEncoder.Plugins.Vst3;

// The binary layout of VST3 on 64-bit systems, after the SDK's pluginterfaces 3.8. Only fields in use are named.

/// <summary>Result codes, which are COM's on Windows and small numbers elsewhere.</summary>
internal static class Result
{
    public const int Ok = 0;
    public const int False = 1;

    public static readonly int NoInterface = OperatingSystem.IsWindows() ? unchecked((int)0x80004002) : -1;
    public static readonly int NotImplemented = OperatingSystem.IsWindows() ? unchecked((int)0x80004001) : 3;
}

/// <summary>Interface identifiers, whose bytes are in COM's order on Windows and as written elsewhere.</summary>
internal static class Iid
{
    public static readonly Guid Unknown = Of("00000000 00000000 C0000000 00000046");
    public static readonly Guid Factory3 = Of("4555A2AB C1234E57 9B122910 36878931");
    public static readonly Guid Component = Of("E831FF31 F2D54301 928EBBEE 25697802");
    public static readonly Guid AudioProcessor = Of("42043F99 B7DA453C A569E79D 9AAEC33D");
    public static readonly Guid EditController = Of("DCD7BBE3 7742448D A874AACC 979C759E");
    public static readonly Guid ConnectionPoint = Of("70A4156F 6E6E4026 989148BF AA60D8D1");
    public static readonly Guid HostApplication = Of("58E595CC DB2D4969 8B6AAF8C 36A664E5");
    public static readonly Guid ComponentHandler = Of("93A0BEA3 0BD045DB 8E890B0C C1E46AC6");
    public static readonly Guid Stream = Of("C3BF6EA2 30994752 9B6BF990 1EE33E9B");
    public static readonly Guid Message = Of("936F033B C6C047DB BB0882F8 13C1E613");
    public static readonly Guid AttributeList = Of("1E5F0AEB CC7F4533 A2544011 38AD5EE4");
    public static readonly Guid ParameterChanges = Of("A4779663 0BB64A56 B44384A8 466FEB9D");
    public static readonly Guid ParameterQueue = Of("01263A18 ED074F6F 98C9D356 4686F9BA");
    public static readonly Guid PlugFrame = Of("367FAF01 AFA94693 8D4DA2A0 ED0882A3");
    public static readonly Guid RunLoop = Of("18C35366 97764F1A 9C5B8385 7A871389");

    private static Guid Of(string words) =>
        new(Convert.FromHexString(words.Replace(" ", "")), bigEndian: OperatingSystem.IsWindows());
}

internal enum BusDirection
{
    Input,
    Output,
}

[StructLayout(LayoutKind.Explicit, Size = 452)]
internal unsafe struct FactoryInfo
{
    [FieldOffset(0)] public fixed byte Vendor[64];
}

[StructLayout(LayoutKind.Explicit, Size = 116)]
internal unsafe struct ClassInfo
{
    [FieldOffset(0)] public Guid Id;
    [FieldOffset(20)] public fixed byte Category[32];
    [FieldOffset(52)] public fixed byte Name[64];
}

[StructLayout(LayoutKind.Explicit, Size = 276)]
internal struct BusInfo
{
    [FieldOffset(8)] public int Channels;
}

[StructLayout(LayoutKind.Explicit, Size = 792)]
internal unsafe struct ParameterRecord
{
    public const int ReadOnly = 1 << 1;
    public const int Hidden = 1 << 4;
    public const int TextLength = 128;

    [FieldOffset(0)] public uint Id;
    [FieldOffset(4)] public fixed char Title[TextLength];
    [FieldOffset(516)] public fixed char Unit[TextLength];
    [FieldOffset(772)] public int Steps;
    [FieldOffset(788)] public int Flags;
}

[StructLayout(LayoutKind.Explicit, Size = 24)]
internal struct ProcessSetup
{
    public const int RealTime = 0;
    public const int Offline = 2;

    [FieldOffset(0)] public int Mode;
    [FieldOffset(8)] public int MaxFrames;
    [FieldOffset(16)] public double SampleRate;
}

[StructLayout(LayoutKind.Explicit, Size = 24)]
internal unsafe struct BusBuffers
{
    [FieldOffset(0)] public int Channels;
    [FieldOffset(16)] public float** Samples;
}

[StructLayout(LayoutKind.Explicit, Size = 80)]
internal unsafe struct ProcessData
{
    [FieldOffset(0)] public int Mode;
    [FieldOffset(8)] public int Frames;
    [FieldOffset(12)] public int InputBuses;
    [FieldOffset(16)] public int OutputBuses;
    [FieldOffset(24)] public BusBuffers* Inputs;
    [FieldOffset(32)] public BusBuffers* Outputs;
    [FieldOffset(40)] public void* InputChanges;
    [FieldOffset(48)] public void* OutputChanges;
    [FieldOffset(72)] public ProcessContext* Context;
}

[StructLayout(LayoutKind.Explicit, Size = 112)]
internal struct ProcessContext
{
    public const int Playing = 1 << 1;
    public const int TempoValid = 1 << 10;

    [FieldOffset(0)] public int State;
    [FieldOffset(8)] public double SampleRate;
    [FieldOffset(16)] public long PositionSamples;
    [FieldOffset(72)] public double BeatsPerMinute;
}

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct ViewRect(int Left, int Top, int Right, int Bottom);
