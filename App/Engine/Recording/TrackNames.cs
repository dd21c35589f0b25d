using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>What a workstation shows beside each channel of our files.</summary>
internal static class TrackNames
{
    public static IReadOnlyList<string> Binaural { get; } = ["Binaural L", "Binaural R"];

    public static IReadOnlyList<string> Microphones(int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"Mic {number}")];

    public static IReadOnlyList<string> Ambisonic(AmbisonicOrder order) =>
        [.. Enumerable.Range(0, order.Channels()).Select(acn => $"ACN{acn} {FuMa.LetterOf(acn)}")];
}
