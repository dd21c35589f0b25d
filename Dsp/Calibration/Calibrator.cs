using RealtimeEncoder.Dsp.Capsules;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Matches a rig's inputs from ordinary room sound, with no test signal and no reference microphone. Each step needs
/// the one before it: dead inputs, then polarity, then the order of the cables, then gain and response.
/// </summary>
internal static class Calibrator
{
    public const double MinSeconds = 5;
    public const int MaxMicrophones = 16;

    /// <summary>Fewer bands than about two octaves cannot tell a capsule from the room.</summary>
    private const int LeastBands = 8;

    /// <summary>The judge has found any input that is dead from the start within this time.</summary>
    private const double SettlingSeconds = 2.1;

    /// <summary>An input that is dead for more than this share of the time is silent, and not intermittent.</summary>
    private const double SilentShare = 0.8;

    /// <inheritdoc cref="Calibrate(Rig, RereadableSignal, int)"/>
    public static CalibrationResult Calibrate(Rig rig, AudioBuffer recording, int sampleRate) =>
        Calibrate(rig, RereadableSignal.Of(recording), sampleRate);

    /// <param name="rig">The rig as it was described.</param>
    /// <param name="recording">Its microphones as the device delivered them.</param>
    /// <param name="sampleRate">In hertz.</param>
    public static CalibrationResult Calibrate(Rig rig, RereadableSignal recording, int sampleRate)
    {
        Require(rig, recording.Channels, (double)recording.Length / new StftLayout(sampleRate).SampleRate);
        return Calibrate(rig, recording, sampleRate, FaultsOfLevel(rig, recording, sampleRate));
    }

    /// <summary>Refuses what cannot be calibrated, before anything is recorded.</summary>
    public static void Require(Rig rig, int channels, double seconds)
    {
        int count = rig.Microphones.Length;
        string? problem =
            count > MaxMicrophones ? $"Calibration takes up to {MaxMicrophones} microphones; do the rig in groups."
            : channels != count ? $"There are {channels} channels for {count} microphones; choose one for each."
            : !(seconds >= MinSeconds) ? $"Calibration needs at least {MinSeconds} s of room sound; record about 30 s."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(problem);
        }
    }

    private static CalibrationResult Calibrate(Rig rig, RereadableSignal recording, int sampleRate, InputFault[] faults)
    {
        InputCalibration[] inputs = [.. faults.Select((fault, input) => new InputCalibration(input, new(), fault))];
        int[] alive = [.. Enumerable.Range(0, faults.Length).Where(input => faults[input] == InputFault.None)];
        if (alive.Length < 2)
        {
            return new(inputs);
        }

        Rig working = rig.Select(alive);
        var sound = new CovarianceEstimator(working, recording, alive, sampleRate);
        var wiring = new Wiring(working, sound.Bands);
        RequireSound(sound, wiring);
        InputFault[] found = [.. alive.Select((_, index) => wiring.IsUnrelated(index) ? InputFault.Unrelated
            : wiring.IsDuplicate(index) ? InputFault.Duplicate : InputFault.None)];
        if (found.Any(fault => fault != InputFault.None))
        {
            InputFault[] all =
                [.. faults.Select((fault, input) => alive.IndexOf(input) is >= 0 and var i ? found[i] : fault)];
            return Calibrate(rig, recording, sampleRate, all);
        }

        bool[] reversed = wiring.Reversed();
        BandCovariance[] bands = [.. sound.Bands.Select(band => band.WithInverted(reversed))];
        var layout = new LayoutCheck(working, bands);
        int[] microphones = [.. alive.Select((_, index) => alive[layout.InputAt.IndexOf(index)])];
        Rig wired = rig.Select(microphones);
        double directness = new Wiring(wired, bands).Directness;
        var fit = new ResponseFit(wired, bands, sampleRate, directness);
        double[] noisesDb = sound.ExcessNoiseDb([.. fit.Corrections.Select(correction => correction.TrimDb)]);
        foreach ((int index, int input) in alive.Index())
        {
            inputs[input] = new(microphones[index], fit.Corrections[index] with { Inverted = reversed[index] })
            {
                ExcessNoiseDb = noisesDb[index],
            };
        }

        return new(inputs)
        {
            UncertaintyDb = fit.UncertaintyDb,
            Directness = directness,
            ClippedShare = sound.ClippedShare,
            HighestHz = bands[^1].TopHz,
            Doubtful = [.. layout.Doubtful.Select(index => alive[index])],
            IsOrderKnownWrong = layout.IsKnownWrong,
            UnknownPolarities = [.. wiring.Uncompared.Select(index => alive[index])],
            ApparentScale = layout.ApparentScale,
        };
    }

    private static void RequireSound(CovarianceEstimator sound, Wiring wiring)
    {
        string? problem =
            sound.ClippedShare > 0.5 ? "Most of the recording is clipped; lower the input gains and record again."
            : sound.Bands.Count < LeastBands
                ? "The inputs have too little sound in common; check that they are the rig's, and talk or play noise."
            : !wiring.HasLongWaves ? "The sound has too little bass for a rig of this size; play noise or music."
            : null;
        if (problem is not null)
        {
            throw new InvalidInputException(problem);
        }
    }

    /// <summary>Finds dead and crackling inputs as a take would, but a pause in all inputs is no fault.</summary>
    private static InputFault[] FaultsOfLevel(Rig rig, RereadableSignal recording, int sampleRate)
    {
        var layout = new StftLayout(sampleRate);
        (var judge, var analyser) = (new CapsuleJudge(rig, layout), new StftAnalyser(layout, recording.Channels));
        var frame = new SpectralFrame(recording.Channels, layout.Bins);
        int[] deadCounts = new int[recording.Channels];
        bool[] crackles = new bool[recording.Channels];
        (int[] inputs, int hop, int checks) = ([.. Enumerable.Range(0, recording.Channels)], layout.HopSamples, 0);
        foreach ((int index, AudioBuffer block) in recording.Windows(inputs, hop, hop).Index())
        {
            analyser.Write(block, 0, hop);
            analyser.Read(frame);
            judge.Process(frame);
            int[] dead = [.. inputs.Where(input => judge[input].Fault == CapsuleFault.Dead)];
            Array.ForEach(inputs, input => crackles[input] |= judge[input].Fault == CapsuleFault.Crackling);

            if (dead.Length < recording.Channels && index * layout.HopSeconds > SettlingSeconds)
            {
                checks++;
                Array.ForEach(dead, input => deadCounts[input]++);
            }
        }

        return checks > 0
            ? [.. deadCounts.Select((count, input) => count > SilentShare * checks ? InputFault.Silent
                : count > 0 || crackles[input] ? InputFault.Intermittent
                : InputFault.None)]
            : throw new InvalidInputException(
                "All inputs are silent; check the routing, the gains and the phantom power.");
    }
}
