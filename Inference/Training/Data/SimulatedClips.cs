using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Training.Data;

/// <summary>Scenes by the paper's protocol, and twice as many of the kinds that live use brings.</summary>
internal sealed class SimulatedClips : IClipSource
{
    private const int ValidationFrames = 256;

    /// <summary>Validation scenes are the same for every seed, so that runs can be compared.</summary>
    private const int ValidationSeed = -1;

    private static readonly (SceneSet Set, int Share)[] Shares =
    [
        (SceneSet.Single, 3), (SceneSet.Dual, 4), (SceneSet.Rough, 2), (SceneSet.Flat, 7), (SceneSet.Sphere, 3),
        (SceneSet.Live, 9), (SceneSet.Bright, 3), (SceneSet.Counts, 7), (SceneSet.Devices, 5), (SceneSet.Weather, 3),
    ];

    private readonly RandomTrials _speech;
    private readonly RandomTrials _anySound;
    private readonly RandomTrials _validation;
    private readonly int _seed;

    /// <param name="rig">The one rig to train for, or null for every rig.</param>
    public SimulatedClips(AudioLibrary audio, AudioLibrary? music, Rig? rig, int frames, int seed)
    {
        (AudioLibrary kept, AudioLibrary heldOut) = audio.Split();
        var signals = new SourceSignals(kept, music, Spectra.SamplesFor(frames));
        _speech = new(signals.Speech, rig);
        _anySound = new(signals.Any, rig);
        _validation = new(new SourceSignals(heldOut, null, Spectra.SamplesFor(ValidationFrames)).Speech, rig);
        _seed = seed;
    }

    public int ScenesPerValidationSet { get; init; }

    /// <summary>For the paper's U-Net, which is built for that many.</summary>
    public bool HasOnlyFiveMicrophones { get; init; }

    public Spectra Training(long index) => Record(Draw(index));

    public Spectra Turned(long index, Rotation turn)
    {
        Trial trial = Draw(index);
        return Record(trial with { Scene = trial.Scene with { Turn = turn * trial.Scene.Turn } });
    }

    public IEnumerable<(string Set, Spectra Clip)> Validation() =>
        from set in Shares.Select(share => share.Set).Where(Suits)
        from index in Enumerable.Range(0, ScenesPerValidationSet)
        let random = RandomDraws.For(ValidationSeed, (1000 * (int)set) + index)
        select (set.ToString().ToLowerInvariant(), Record(_validation.Draw(set, random)));

    private static Spectra Record(Trial trial) => Spectra.Of(trial.Rig, trial.Record(Spectra.SampleRate));

    private Trial Draw(long index)
    {
        Random random = RandomDraws.For(_seed, index);
        SceneSet[] sets = [.. Shares.SelectMany(kind => Enumerable.Repeat(kind.Set, kind.Share)).Where(Suits)];
        SceneSet set = sets[random.Next(sets.Length)];
        bool isSpeechOnly = set switch
        {
            SceneSet.Live or SceneSet.Bright => false,
            SceneSet.Counts or SceneSet.Devices or SceneSet.Weather => random.Chance(0.5),
            _ => true,
        };
        return (isSpeechOnly ? _speech : _anySound).Draw(set, random);
    }

    private bool Suits(SceneSet set) => !HasOnlyFiveMicrophones || set is not (SceneSet.Counts or SceneSet.Devices);
}
