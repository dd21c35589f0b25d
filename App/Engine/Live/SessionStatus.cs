using System.Text.Json.Serialization;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Engine.Live;

public enum SessionState
{
    Running,

    /// <summary>The device is gone, and is tried again every second.</summary>
    Reconnecting,
    Ended,
}

/// <summary>A session at one moment. Counts run on across a reconnection.</summary>
public sealed record SessionStatus
{
    public SessionState State { get; init; }

    /// <summary>The device that is open, or was last.</summary>
    public required DeviceFormat Device { get; init; }

    public EncoderKind Encoder { get; init; }

    /// <summary>The steps in use, which under overload are fewer than were asked for. 0 without a network.</summary>
    public int Steps { get; init; }

    public IReadOnlyList<int> StepCounts { get; init; } = [];

    /// <summary>The parts that the network leaves out under overload, in words.</summary>
    public IReadOnlyList<string> Shed { get; init; } = [];

    /// <summary>The provider that really runs the network, or null if none is loaded.</summary>
    public string? Compute { get; init; }

    public string? ComputeReason { get; init; }

    /// <summary>From the inputs to the AmbiX outputs, without the device's buffers.</summary>
    public int LatencySamples { get; init; }

    /// <summary>From the inputs to the headphones, without the device's buffers.</summary>
    public int PhonesLatencySamples { get; init; }

    /// <summary>The share of real time that the audio callback takes.</summary>
    public float AudioLoad { get; init; }

    /// <summary>The share of real time that the network takes.</summary>
    public float InferenceLoad { get; init; }

    /// <summary>Input samples per channel.</summary>
    public long Frames { get; init; }

    /// <summary>STFT frames.</summary>
    public long Blocks { get; init; }

    /// <summary>STFT frames for which the network was late or had failed.</summary>
    public long LateBlocks { get; init; }

    public long Xruns { get; init; }

    /// <summary>Collections while audio was running. Each one stops the audio thread for a moment.</summary>
    public int GarbageCollections { get; init; }

    /// <summary>Samples per channel that a stalled disk has cost the takes.</summary>
    public long DroppedFrames { get; init; }

    /// <summary>Whether the linear estimate has stood in for the neural one within the last half second.</summary>
    public bool IsFallingBack { get; init; }

    /// <summary>Whether the network leaves parts out, or lately failed to keep up even so.</summary>
    public bool IsOverloaded { get; init; }

    public IReadOnlyList<InputStatus> Inputs { get; init; } = [];

    public IReadOnlyList<InputStatus> ExtraTracks { get; init; } = [];

    /// <summary>Whether an input has been chosen for timecode.</summary>
    public bool ExpectsTimecode { get; init; }

    /// <summary>Now. Null until some has been read.</summary>
    public TimecodeStamp? Timecode { get; init; }

    public string NextTakeName { get; init; } = "";

    /// <summary>How much more the disk can record, if it says.</summary>
    public double? RemainingSeconds { get; init; }

    public TakeStatus? Take { get; init; }

    /// <summary>Whether a take is running, or will begin as soon as the device does.</summary>
    public bool IsTakeDue { get; init; }

    public PlaybackStatus? Playback { get; init; }

    /// <summary>Whether this status shows that a trouble has passed.</summary>
    internal bool IsFreeOf(NoticeCause cause) => cause switch
    {
        NoticeCause.DeadInput or NoticeCause.CracklingInput or NoticeCause.CopiedInput or NoticeCause.ReversedInput
            or NoticeCause.MismatchedInput or NoticeCause.Hum or NoticeCause.Wind => !HasFault(cause),
        NoticeCause.Clipping => !Inputs.Concat(ExtraTracks).Any(input => input.HasClipped),
        NoticeCause.LowDisk => RemainingSeconds is not < RecorderWatch.LowDiskSeconds,
        NoticeCause.NoTimecode => !ExpectsTimecode || Timecode is { IsFreeRunning: false },
        NoticeCause.Overload => !IsOverloaded,
        _ => false,
    };

    private bool HasFault(NoticeCause cause)
    {
        // This is asked at every look while a fault lasts, so it makes no garbage.
        bool hasFault = false;
        for (int input = 0; input < Inputs.Count; input++)
        {
            hasFault |= Inputs[input].Fault is { } kind && CapsuleFaulty.CauseOf(kind) == cause;
        }

        return hasFault;
    }
}

/// <param name="HasClipped">Since the stream began, or the clip lights were last cleared.</param>
/// <param name="Fault">The encoder's verdict on a capsule. Null if it is in order.</param>
/// <param name="GainDb">Its level against the others, if that is the fault.</param>
public readonly record struct InputStatus(
    bool HasClipped,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] IncidentKind? Fault = null,
    float GainDb = 0);

/// <param name="HasClipped">Whether a 24-bit file has met a sample that it cannot hold.</param>
public sealed record TakeStatus(string Name, double Seconds, int Markers, bool HasClipped, long DroppedFrames);

/// <param name="Encoder">What made that which is heard, in the word of a take's JSON, if that is known.</param>
public sealed record PlaybackStatus(
    string Path, double PositionSeconds, double DurationSeconds, string? Encoder = null);
