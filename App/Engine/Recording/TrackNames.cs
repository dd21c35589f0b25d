namespace RealtimeEncoder.Engine.Recording;

/// <summary>What a workstation shows beside each channel of our files.</summary>
internal static class TrackNames
{
    public static IReadOnlyList<string> Binaural { get; } = ["Binaural L", "Binaural R"];

    /// <summary>A microphone, from 0, as a sentence names it.</summary>
    public static string Microphone(int index, int input) =>
        input == index + 1 ? $"Microphone {input}" : $"Microphone {index + 1} (input {input})";

    public static IReadOnlyList<string> Microphones(int count) =>
        [.. Enumerable.Range(1, count).Select(number => $"Mic {number}")];
}
