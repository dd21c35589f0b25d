using RealtimeEncoder.Formats.Takes;
using static System.FormattableString;

namespace RealtimeEncoder.Engine.Notices;

/// <summary>What is wrong with a capsule now.</summary>
/// <param name="Microphones">Its name; for a copy, both names. Empty for wind on them all.</param>
/// <param name="GainDb">Its level against the others, if that is the fault.</param>
public sealed record CapsuleFaulty(IncidentKind Kind, string Microphones, double GainDb, double HighPassHz)
    : Notice(NoticeLevel.Warning, CauseOf(Kind))
{
    /// <summary>A higher corner would cut into voices.</summary>
    private const double WindHighPassHz = 120;

    public override string Describe(NoticeWording words) => Kind switch
    {
        IncidentKind.DeadInput => $"{Microphones} is dead, so directions are wrong",
        IncidentKind.CracklingInput => $"{Microphones} crackles or drops out, and is left out until it is steady",
        IncidentKind.CopiedInput => $"{Microphones} carry the same signal, so directions are wrong",
        IncidentKind.ReversedInput => $"{Microphones} has reversed polarity, so directions are wrong",
        IncidentKind.LoudInput or IncidentKind.QuietInput =>
            Invariant($"{Microphones} is about {Math.Abs(GainDb):0} dB {(GainDb > 0 ? "louder" : "quieter")} than the ")
            + "others, so directions are wrong",
        IncidentKind.Hum => $"{Microphones} has mains hum",
        _ => $"There is wind on {(Microphones.Length > 0 ? Microphones : "the capsules")}",
    } + $"; {Remedy(Kind, HighPassHz, words)}.";

    internal static NoticeCause CauseOf(IncidentKind kind) => kind switch
    {
        IncidentKind.DeadInput => NoticeCause.DeadInput,
        IncidentKind.CracklingInput => NoticeCause.CracklingInput,
        IncidentKind.CopiedInput => NoticeCause.CopiedInput,
        IncidentKind.ReversedInput => NoticeCause.ReversedInput,
        IncidentKind.LoudInput or IncidentKind.QuietInput => NoticeCause.MismatchedInput,
        IncidentKind.Hum => NoticeCause.Hum,
        _ => NoticeCause.Wind,
    };

    /// <summary>What to do at the rig, as a clause in the imperative.</summary>
    internal static string Remedy(IncidentKind kind, double highPassHz, NoticeWording words) => kind switch
    {
        IncidentKind.DeadInput => "check the cable and the phantom power",
        IncidentKind.CracklingInput => "press the plugs home, try another cable, and keep the capsule dry",
        IncidentKind.CopiedInput => "check the routing, and that the two inputs are not linked",
        IncidentKind.ReversedInput => $"check the cable and any polarity switch, or {words.Calibrate}",
        IncidentKind.LoudInput or IncidentKind.QuietInput =>
            $"give every preamplifier the same gain and pad, or {words.Calibrate}",
        IncidentKind.Hum => "move the cable away from mains leads and power supplies, or try another",
        _ when highPassHz >= WindHighPassHz => "use a better windshield, or shelter the rig",
        _ => Invariant($"use a better windshield, or {(highPassHz > 0 ? "raise" : "set")} {words.HighPass} ")
            + Invariant($"{(highPassHz > 0 ? Invariant($"from {highPassHz:0.#} ") : "")}to {WindHighPassHz} Hz"),
    };
}
