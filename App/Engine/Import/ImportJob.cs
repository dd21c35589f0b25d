using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Engine.Import;

/// <summary>Recordings to be copied into a folder of takes. Channels count from 1.</summary>
/// <param name="Sources">Cards, folders and files.</param>
public sealed record ImportJob(IReadOnlyList<string> Sources, string Folder)
{
    /// <summary>Null imports only what is Ambisonics already.</summary>
    public RigDocument? Rig { get; init; }

    public EncoderSettings Encoder { get; init; } = new();

    public string? ChainPath { get; init; }

    /// <summary>The microphones; or without a rig, the Ambisonic channels.</summary>
    public MicrophoneChoice Channels { get; init; } = new();

    /// <summary>Null keeps every track that is neither the rig's nor timecode.</summary>
    public IReadOnlyList<int>? ExtraInputs { get; init; }

    /// <summary>Null looks for timecode among the tracks.</summary>
    public int? LtcInput { get; init; }

    /// <summary>Of files that are Ambisonics already. Null goes by what they say.</summary>
    public AmbisonicConvention? Convention { get; init; }
}

public enum ImportOutcome
{
    Imported,

    /// <summary>An earlier import has made a take of it, which may be in the trash by now.</summary>
    Known,

    /// <summary>A file in a folder that holds no recording of a rig, such as a stereo mix.</summary>
    Skipped,
    Failed,
}

/// <summary>What became of one recording.</summary>
/// <param name="Take">Null unless it is imported or known.</param>
/// <param name="Summary">One sentence for the user.</param>
public sealed record ImportedItem(ImportOutcome Outcome, TakeFiles? Take, string Summary)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>As in "Imported 2 of 4 recordings; 1 was there already, 1 failed."</summary>
    public static string Tally(IReadOnlyCollection<ImportedItem> items)
    {
        int Count(ImportOutcome outcome) => items.Count(item => item.Outcome == outcome);
        string? If(ImportOutcome outcome, string one, string many) =>
            Count(outcome) switch { 0 => null, 1 => $"1 {one}", var count => $"{count} {many}" };

        string?[] others =
        [
            If(ImportOutcome.Known, "was there already", "were there already"),
            If(ImportOutcome.Skipped, "was skipped", "were skipped"),
            If(ImportOutcome.Failed, "failed", "failed"),
        ];
        return $"Imported {Count(ImportOutcome.Imported)} of {Wording.Count(items.Count, "recording")}"
            + (others.OfType<string>().ToArray() is [_, ..] rest ? $"; {Wording.List(rest)}." : ".");
    }
}
