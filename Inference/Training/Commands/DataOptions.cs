using System.CommandLine;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Stages;

namespace RealtimeEncoder.Training.Commands;

/// <summary>What a run learns from.</summary>
internal sealed class DataOptions(bool needsRig)
{
    private const int DefaultValidationScenes = 6;

    private readonly Option<string[]> _audio = new("--audio")
    {
        Description = "WAV or FLAC files, mostly dry speech, to play in simulated rooms. May be repeated.",
        HelpName = "folder",
    };

    private readonly Option<string[]> _music = new("--music")
    {
        Description = "Music and outdoor sound, for a third of the sources in live scenes. May be repeated.",
        HelpName = "folder",
    };

    private readonly Option<string?> _recordings = new("--recordings")
    {
        Description = "Learns from NAME_mics.wav and NAME_reference.wav (AmbiX) in place of simulation.",
        HelpName = "folder",
    };

    private readonly Option<string?> _rig = new("--rig")
    {
        Description = "The one rig to train for, as a file or a preset.",
        HelpName = "rig",
        Required = needsRig,
    };

    private readonly Option<double?> _validationScenes = OptionTypes.Number(
        "--validation-scenes", "n", $"Simulated scenes in each validation set. [default: {DefaultValidationScenes}]",
        0, 100);

    private readonly Option<bool> _overfit =
        new("--overfit") { Description = "Trains and validates on one clip, to check that a network can learn." };

    public void AddTo(Command command) =>
        command.AddAll(_audio, _music, _recordings, _rig, _validationScenes, _overfit);

    public IClipSource Open(ParseResult parsed, Recipe recipe) =>
        parsed.GetValue(_overfit) ? new SingleClip(OpenAll(parsed, recipe).Training(0)) : OpenAll(parsed, recipe);

    private IClipSource OpenAll(ParseResult parsed, Recipe recipe)
    {
        void Warn(string message) =>
            parsed.InvocationConfiguration.Error.WriteLine($"{Program.Name}: {message}");
        RigDocument? document = parsed.GetValue(_rig) is { } name ? RigLibrary.Load(name) : null;
        document?.Warnings.ToList().ForEach(Warn);
        bool isPaper = recipe.Architecture == Architecture.Paper;
        if (document is not null)
        {
            MicrophoneCounts.Check(document.Rig, takesOnlyFive: isPaper, "choose another rig");
        }

        if (parsed.GetValue(_recordings) is not null
            && (parsed.GetValue(_music) is [_, ..] || parsed.GetValue(_validationScenes) is not null))
        {
            Warn("--music and --validation-scenes are for simulated scenes, and do nothing with --recordings.");
        }

        return (parsed.GetValue(_audio) ?? [], parsed.GetValue(_recordings)) switch
        {
            ([], { } folder) => new RecordedClips(
                folder,
                document ?? throw new InvalidInputException("Recordings need the rig that made them; add --rig."),
                recipe.ClipFrames,
                recipe.Seed,
                Warn),
            ([_, ..] folders, null) => new SimulatedClips(
                AudioLibrary.Find(folders, Warn),
                parsed.GetValue(_music) is [_, ..] tracks ? AudioLibrary.Find(tracks, Warn) : null,
                document?.Rig,
                recipe.ClipFrames,
                recipe.Seed)
            {
                HasOnlyFiveMicrophones = isPaper,
                ScenesPerValidationSet = (int)(parsed.GetValue(_validationScenes) ?? DefaultValidationScenes),
            },
            _ => throw new InvalidInputException("A run learns from one kind of data; give --audio or --recordings."),
        };
    }
}
