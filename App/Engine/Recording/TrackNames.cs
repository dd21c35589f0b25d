using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>What a workstation shows beside each channel of our files.</summary>
internal static class TrackNames
{
    /// <summary>The traditional letter of each harmonic, in ACN order.</summary>
    private const string Letters = "WYZXVTRSU";

    public static IReadOnlyList<string> Binaural { get; } = ["Binaural L", "Binaural R"];

    public static IReadOnlyList<string> Microphones(int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"Mic {number}")];

    public static IReadOnlyList<string> Ambisonic(AmbisonicOrder order) =>
        [.. Enumerable.Range(0, order.Channels()).Select(acn => $"ACN{acn} {Letters[acn]}")];
}
