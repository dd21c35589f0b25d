using System.Diagnostics;
using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Models;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Inference.Sampling;

namespace RealtimeEncoder.Inference.Paper;

/// <summary>
/// Runs the paper's U-Net, which needs a whole chunk of frames: the conditioning graph once, and then the denoiser
/// at each step of the solver. The denoiser's answer to pure noise serves as the mean.
/// </summary>
internal sealed class ChunkSampler : IDisposable
{
    public const string SpectraName = "spectra";
    public const string ConditionName = "condition";
    public const string GivenName = "given";
    public const string NoisyName = "noisy";
    public const string SigmaName = "sigma";
    public const string DenoisedName = "denoised";

    private readonly int _frames;
    private readonly ChunkFeatures _features;
    private readonly SpectralNoise _noise;
    private readonly StreamingGraph _conditioner;
    private readonly StreamingGraph _denoiser;
    private readonly float[] _mean;
    private readonly float[] _sample;
    private readonly float[] _lastAnswer;
    private int _position;

    public ChunkSampler(ModelFile model, Rig rig, StftLayout layout, int seed, ComputeProvider provider)
    {
        _frames = model.ChunkFrames;
        _features = new ChunkFeatures(new Gashp(rig, layout), layout, _frames);
        _noise = new SpectralNoise(seed);
        int values = ChunkFeatures.Offset(2 * Harmonics.ModelCount, 0, _frames);
        (_mean, _sample, _lastAnswer) = (new float[values], new float[values], new float[values]);

        StreamingGraph Open(string output) => new(
            new([model.Extract(output, name => name == output ? name : null)], new Dictionary<string, float[]>()),
            provider);
        (_denoiser, _conditioner) = (Open(DenoisedName), Open(ConditionName));
    }

    /// <summary>
    /// Takes a frame, and writes the results for the one a chunk less one before it, in the network's bins.
    /// </summary>
    public void Process(SpectralFrame microphones, int steps, SpectralFrame mean, SpectralFrame sample)
    {
        _features.Write(microphones, _position);
        ChunkFeatures.Paint(_noise.Next(), _position, _frames, _denoiser.Input(NoisyName));
        if (++_position == _frames)
        {
            _position = 0;
            Sample(steps);
        }

        Read(_mean, mean);
        Read(_sample, sample);
    }

    /// <summary>Times the denoiser on a fixed input, which the first chunk overwrites.</summary>
    public TrialResult Trial()
    {
        _denoiser.Input(NoisyName).Fill(1);
        _denoiser.Input(SigmaName).Fill(1);
        _denoiser.Run();
        long start = Stopwatch.GetTimestamp();
        _denoiser.Run();
        return new(Stopwatch.GetElapsedTime(start) / _frames, _denoiser.Output(DenoisedName).ToArray());
    }

    public void Dispose()
    {
        _conditioner.Dispose();
        _denoiser.Dispose();
    }

    private void Sample(int steps)
    {
        _features.Normalise();
        _features.Images.CopyTo(_conditioner.Input(SpectraName));
        _conditioner.Run();
        _conditioner.Output(ConditionName).CopyTo(_denoiser.Input(GivenName));
        Span<float> x = _denoiser.Input(NoisyName);
        TensorPrimitives.Multiply(x, (float)DpmSolver.SigmaMax, x);
        foreach ((int index, SolverStep step) in DpmSolver.Steps(steps).Index())
        {
            _denoiser.Input(SigmaName)[0] = (float)step.Sigma;
            _denoiser.Run();
            ReadOnlySpan<float> answer = _denoiser.Output(DenoisedName);
            TensorPrimitives.Multiply(x, (float)step.Keep, x);
            TensorPrimitives.MultiplyAdd(answer, (float)step.Current, x, x);
            TensorPrimitives.MultiplyAdd(_lastAnswer, (float)step.Previous, x, x);
            answer.CopyTo(_lastAnswer);
            if (index == 0)
            {
                answer.CopyTo(_mean);
            }
        }

        x.CopyTo(_sample);
    }

    private void Read(float[] images, SpectralFrame result)
    {
        Span<float> Row(int image) => images.AsSpan(ChunkFeatures.Offset(image, _position, _frames), NetworkBins.Count);
        Span<float> scale = _features.Scales.AsSpan(_position * NetworkBins.Count, NetworkBins.Count);
        for (int acn = 0; acn < Harmonics.ModelCount; acn++)
        {
            TensorPrimitives.Multiply(Row(acn), scale, result.Real(acn));
            TensorPrimitives.Multiply(Row(Harmonics.ModelCount + acn), scale, result.Imaginary(acn));
        }
    }
}
