using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Data;

/// <summary>
/// Some bins of a clip as tensors, of bins × frames × channels. Harmonics are in the network's frame of reference:
/// times <see cref="Length"/> and <see cref="Phase"/> they are the real spectra.
/// </summary>
internal sealed class Example
{
    public Example(Spectra clip, NetworkBins bins, Device device)
    {
        Bins = bins;
        Physics = [.. bins.Indices.Select(bin =>
            new BinPhysics(new LinearFilter(clip.Rig, Spectra.Layout.FrequencyHz(bin)), clip.Rig.Loading))];
        var extractor = new FeatureExtractor(bins, Physics, clip.Rig.Loading);
        (int count, int frames) = (Physics.Length, clip.Microphones.Length);
        Tensor rows = empty(frames, FeatureRows.Count, count), reference = empty(frames, 2, count);
        Span<float> rowValues = rows.Floats(), referenceValues = reference.Floats();
        for (int frame = 0; frame < frames; frame++)
        {
            extractor.Process(clip.Microphones[frame]);
            extractor.Rows.All.CopyTo(rowValues[(frame * FeatureRows.Count * count)..]);
            extractor.Reference.Real(0).CopyTo(referenceValues[(2 * frame * count)..]);
            extractor.Reference.Imaginary(0).CopyTo(referenceValues[(((2 * frame) + 1) * count)..]);
        }

        Features = new(rows.reshape(-1, count).t().contiguous().reshape(count, frames, -1).to(device));
        reference = reference.permute(2, 0, 1).contiguous().to(device);
        Length = reference.square().sum(-1, true).sqrt();
        Phase = reference / Length.clamp_min(1e-30);
        Truth = Gather(clip.Truth, bins.Indices).to(device).TimesConjugate(Phase);
        Dictionary<string, float[]> tables = RigTables.ForMean(Physics);
        Rig = new RigFlows(count, (name, shape) => Features.Constant(tables[name], shape));
    }

    public NetworkBins Bins { get; }

    public BinPhysics[] Physics { get; }

    public Flow Features { get; }

    public RigFlows Rig { get; }

    public Tensor Length { get; }

    public Tensor Phase { get; }

    /// <summary>At its real level: compare it with an estimate times <see cref="Length"/>.</summary>
    public Tensor Truth { get; }

    public Flow Linear => Features[FeatureRows.Spectra].MatMul(Rig.Decoder);

    /// <summary>Bins × frames × (real parts, then imaginary parts).</summary>
    public static Tensor Gather(SpectralFrame[] frames, IReadOnlyList<int> bins)
    {
        (int channels, int[] indices) = (frames[0].Channels, [.. bins]);
        Tensor result = empty(indices.Length, frames.Length, 2 * channels);
        Span<float> values = result.Floats();
        for (int frame = 0; frame < frames.Length; frame++)
        {
            for (int row = 0; row < 2 * channels; row++)
            {
                Span<float> part = row < channels ? frames[frame].Real(row) : frames[frame].Imaginary(row - channels);
                for (int at = 0; at < indices.Length; at++)
                {
                    values[(((at * frames.Length) + frame) * 2 * channels) + row] = part[indices[at]];
                }
            }
        }

        return result;
    }

    /// <summary>The noise that the live sampler would start from.</summary>
    public Flow Noise(int seed)
    {
        var source = new SpectralNoise(Spectra.Layout, seed);
        Tensor noise =
            cat([.. Enumerable.Range(0, Features.Size(1)).Select(_ => Gather([source.Next()], Bins.Indices))], 1);
        return new(noise.to(Phase.device).TimesConjugate(Phase));
    }

    /// <summary>The frames that an estimate of all <see cref="NetworkBins"/> stands for.</summary>
    public SpectralFrame[] ToFrames(Tensor estimate)
    {
        Span<float> values = (estimate * Length).Times(Phase).cpu().contiguous().Floats();
        var frames = new SpectralFrame[Features.Size(1)];
        for (int frame = 0; frame < frames.Length; frame++)
        {
            frames[frame] = new SpectralFrame(Harmonics.Count, Spectra.Layout.Bins);
            for (int at = 0; at < Physics.Length; at++)
            {
                Span<float> point = values[(((at * frames.Length) + frame) * 2 * Harmonics.Count)..];
                for (int acn = 0; acn < Harmonics.Count; acn++)
                {
                    frames[frame][acn, Bins.Indices[at]] = new(point[acn], point[Harmonics.Count + acn]);
                }
            }
        }

        return frames;
    }
}
