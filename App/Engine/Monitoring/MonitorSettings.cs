using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Engine.Monitoring.Tracking;

namespace RealtimeEncoder.Engine.Monitoring;

public enum MonitorMode
{
    /// <summary>The Ambisonic bus, rendered with the HRTF.</summary>
    Binaural,

    /// <summary>Binaural within 7 ms, from short filters that the network steers. It bypasses the plug-ins.</summary>
    Direct,

    /// <summary>A coincident pair of cardioids, which also suits loudspeakers.</summary>
    Stereo,

    /// <summary>A virtual microphone in both ears.</summary>
    Mic,

    /// <summary>One input in both ears.</summary>
    Solo,
}

/// <summary>What the headphones play. None of it changes the Ambisonics or the microphone file of a take.</summary>
public sealed record MonitorSettings
{
    public const double MinLevelDb = -60;
    public const double MaxLevelDb = 24;

    public MonitorMode Mode { get; init; }

    public double LevelDb { get; init; }

    public bool Muted { get; init; }

    /// <summary>
    /// What <see cref="MonitorMode.Solo"/> plays: the rig's microphones from 1, then the extra tracks.
    /// </summary>
    public int SoloInput { get; init; } = 1;

    /// <summary>The listener's own HRTF, or null for KEMAR.</summary>
    public string? SofaPath { get; init; }

    /// <summary>Where the listener faces; a tracker's movement adds to it.</summary>
    public HeadPose Head { get; init; }

    public VirtualMicrophone Microphone { get; init; }

    public TrackerSettings? Tracker { get; init; }

    public void Check(int microphones)
    {
        if (LevelDb is not (>= MinLevelDb and <= MaxLevelDb))
        {
            throw new InvalidInputException($"The monitor level must be from {MinLevelDb} to {MaxLevelDb} dB.");
        }

        if (Mode == MonitorMode.Solo && (SoloInput < 1 || SoloInput > microphones))
        {
            throw new InvalidInputException(
                $"There is no microphone {SoloInput} to solo; choose one from 1 to {microphones}.");
        }

        double angles = Head.YawDegrees + Head.PitchDegrees + Head.RollDegrees
            + Microphone.AzimuthDegrees + Microphone.ElevationDegrees;
        if (!double.IsFinite(angles))
        {
            throw new InvalidInputException("An angle of the monitor is not a number; give it in degrees.");
        }
    }
}
