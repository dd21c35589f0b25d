using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Data;

/// <summary>
/// Some bins of a clip as tensors, of frames × channels × bins. Harmonics are in the network's frame of reference:
/// times <see cref="Length"/> and <see cref="Phase"/> they are the real spectra.
/// </summary>
internal sealed class Example
{
    /// <summary>After this many frames, the features have all but forgotten what went before.</summary>
    private const int MemoryFrames = 80;

    /// <summary>For each frame, whether the network describes the scene anew or the last description holds.</summary>
    private readonly List<bool> _isDue = [];
    private readonly Observations _heard;
    private readonly DifferentiableWienerFilter _filter;

    /// <param name="stretch">The frames to keep, if not all. The features have heard the earlier ones.</param>
    public Example(Spectra clip, NetworkBins bins, Device device, Range? stretch = null)
    {
        Bins = bins;
        Physics = [.. bins.Indices.Select(bin =>
            new BinPhysics(new LinearFilter(clip.Rig, Spectra.Layout.FrequencyHz(bin)), clip.Rig.Loading))];
        var array = new WhitenedArray(clip.Rig, bins, Physics);
        var extractor = new FeatureExtractor(array);
        (Observation seen, var schedule) = (extractor.Observation, new SceneSchedule());
        (int first, int frames) = (stretch ?? ..).GetOffsetAndLength(clip.Microphones.Length);
        SpectralFrame[] complex = [seen.Reference, seen.Spectra, seen.EchoSpectra, seen.EchoHarmonics];
        Tensor[] spectra = [.. complex.Select(part => empty(frames, part.Channels, 2, Physics.Length))];
        Tensor rows = empty(frames, FeatureRows.Count, Physics.Length);
        Tensor noise = empty(frames, array.Microphones, Physics.Length);
        for (int frame = Math.Max(0, first - MemoryFrames); frame < first + frames; frame++)
        {
            schedule.Listen(extractor.Listen(clip.Analysed[frame]));
            extractor.Describe(clip.Analysed[frame], clip.Echoes[frame]);
            void Keep(Span<float> values, Tensor all) =>
                values.CopyTo(all.Floats()[((frame - first) * values.Length)..]);
            if (frame >= first)
            {
                _isDue.Add(schedule.TryTake(Pace.Hurried.Scene));
                Keep(seen.Rows.All, rows);
                Keep(seen.NoiseRatios.All, noise);
                complex.Zip(spectra).ToList().ForEach(pair => Keep(pair.First.All, pair.Second));
            }
        }

        Tensor Complex(int part) => spectra[part].transpose(2, 3).contiguous().view_as_complex().to(device);
        _heard = new(new(rows.to(device)), Complex(1), noise.to(device), Complex(2), Complex(3));
        _filter = new(array, device);
        Tensor reference = spectra[0].squeeze(1).to(device);
        Length = reference.square().sum(1, true).sqrt();
        Phase = reference / Length.clamp_min(1e-30);
        Truth = Gather(clip.Truth[first..(first + frames)], bins.Indices).to(device).TimesConjugate(Phase);
    }

    public NetworkBins Bins { get; }

    public BinPhysics[] Physics { get; }

    public Flow Features => _heard.Features;

    public Tensor Length { get; }

    public Tensor Phase { get; }

    /// <summary>At its real level: compare it with an estimate times <see cref="Length"/>.</summary>
    public Tensor Truth { get; }

    public Flow Linear => _filter.Linear(_heard);

    /// <summary>Frames × (real parts, then imaginary parts) × bins.</summary>
    public static Tensor Gather(SpectralFrame[] frames, IReadOnlyList<int> bins)
    {
        (int channels, int[] indices) = (frames[0].Channels, [.. bins]);
        Tensor result = empty(frames.Length, 2 * channels, indices.Length);
        Span<float> values = result.Floats();
        for (int frame = 0; frame < frames.Length; frame++)
        {
            for (int row = 0; row < 2 * channels; row++)
            {
                Span<float> part = row < channels ? frames[frame].Real(row) : frames[frame].Imaginary(row - channels);
                for (int at = 0; at < indices.Length; at++)
                {
                    values[(((frame * 2 * channels) + row) * indices.Length) + at] = part[indices[at]];
                }
            }
        }

        return result;
    }

    public Condition Estimate(ConditioningBranch branch)
    {
        Tensor isDue = tensor(_isDue.ToArray()).to(Length.device);
        (Tensor described, Tensor held) = (isDue.nonzero().squeeze(1), isDue.cumsum(0) - 1);
        SceneDescription seen = branch.Run(new(Features.Value.index_select(0, described)), Bins);
        Flow Hold(Flow x) => new(x.Value.index_select(0, held));
        var scene = new SceneDescription(Hold(seen.Heads), Hold(seen.Condition), Hold(seen.Logits));
        return new(scene.Condition, Estimate(scene));
    }

    public Flow Estimate(SceneDescription scene) => _filter.Estimate(_heard, scene);

    /// <summary>One number for each bin.</summary>
    public Tensor PerBin(Func<BinPhysics, double> of) =>
        tensor([.. Physics.Select(bin => (float)of(bin))]).to(Length.device);

    /// <summary>White noise for the sampler to start from.</summary>
    public Flow Noise(int seed)
    {
        var source = new SpectralNoise(seed);
        Tensor noise =
            cat([.. Enumerable.Range(0, Features.Size(0)).Select(_ => Gather([source.Next()], Bins.Indices))]);
        return new(noise.to(Phase.device).TimesConjugate(Phase));
    }

    /// <summary>The frames that an estimate of all <see cref="NetworkBins"/> stands for.</summary>
    public SpectralFrame[] ToFrames(Tensor estimate)
    {
        Span<float> values = (estimate * Length).Times(Phase).cpu().contiguous().Floats();
        var frames = new SpectralFrame[Features.Size(0)];
        for (int frame = 0; frame < frames.Length; frame++)
        {
            frames[frame] = new SpectralFrame(Harmonics.ModelCount, Spectra.Layout.Bins);
            for (int acn = 0; acn < Harmonics.ModelCount; acn++)
            {
                Span<float> real = values[(((frame * 2 * Harmonics.ModelCount) + acn) * NetworkBins.Count)..];
                real[..NetworkBins.Count].CopyTo(frames[frame].Real(acn)[1..]);
                real.Slice(Harmonics.ModelCount * NetworkBins.Count, NetworkBins.Count)
                    .CopyTo(frames[frame].Imaginary(acn)[1..]);
            }
        }

        return frames;
    }
}
