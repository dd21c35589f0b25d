using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;
using static System.FormattableString;

namespace RealtimeEncoder.Formats.Export;

public sealed record ExportOptions
{
    public const int MinSampleRate = 8000, MaxSampleRate = 192_000;
    public const double MaxGainDb = 80;
    public const double MinLoudnessLufs = -60, MaxLoudnessLufs = -5;
    public const double MinCeilingDb = -20, DefaultCeilingDb = -1;

    public ExportLayout Layout { get; init; } = ExportLayout.Ambix;

    /// <summary>The order that is kept or decoded. Null is the input's.</summary>
    public AmbisonicOrder? Order { get; init; }

    /// <summary>32-bit float, or PCM of 24 or 16 bits. Null is the most exact that the container has.</summary>
    public SampleFormat? Samples { get; init; }

    /// <summary>Null keeps the input's, or for Opus takes 48 kHz.</summary>
    public int? SampleRate { get; init; }

    public double FromSeconds { get; init; }

    /// <summary>Null is the end.</summary>
    public double? ToSeconds { get; init; }

    public double GainDb { get; init; }

    /// <summary>The integrated loudness that the output gets, in place of a gain.</summary>
    public double? LoudnessLufs { get; init; }

    /// <summary>The highest true peak, in dB from full scale, where a loudness is given.</summary>
    public double CeilingDb { get; init; } = DefaultCeilingDb;

    /// <summary>Which way the listener faces, or the virtual microphone points.</summary>
    public HeadPose Head { get; init; }

    /// <summary>Of the virtual microphone, and of the stereo pair.</summary>
    public PickupPattern Pattern { get; init; }

    /// <summary>For the binaural layout. Null is KEMAR.</summary>
    public string? SofaPath { get; init; }

    /// <summary>Of the input. Null goes by what the file says.</summary>
    public AmbisonicConvention? Convention { get; init; }

    public bool Force { get; init; }

    /// <summary>Refuses what no input could satisfy.</summary>
    internal void Check()
    {
        static void InRange(double? value, double min, double max, string what, string unit)
        {
            if (value is not null && !(value >= min && value <= max))
            {
                throw new InvalidInputException(
                    Invariant($"{what} of {value} {unit} is out of range; choose {min} to {max}."));
            }
        }

        InRange(SampleRate, MinSampleRate, MaxSampleRate, "A sample rate", "Hz");
        InRange(GainDb, -MaxGainDb, MaxGainDb, "A gain", "dB");
        InRange(LoudnessLufs, MinLoudnessLufs, MaxLoudnessLufs, "A loudness", "LUFS");
        InRange(CeilingDb, MinCeilingDb, 0, "A ceiling", "dBTP");
        if (GainDb != 0 && LoudnessLufs is not null)
        {
            throw new InvalidInputException("A loudness sets the gain; give one of the two.");
        }

        if (!(FromSeconds >= 0) || ToSeconds <= FromSeconds)
        {
            throw new InvalidInputException(Invariant(
                $"There is nothing from {FromSeconds} s to {ToSeconds} s; begin at 0 or later, and end after that."));
        }
    }
}

/// <summary>What was written, such as "first-order FuMa", and what the user should know about it.</summary>
public sealed record ExportResult(string Description, IReadOnlyList<string> Warnings);
