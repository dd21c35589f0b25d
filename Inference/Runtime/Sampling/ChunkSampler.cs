using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Features;

namespace RealtimeEncoder.Inference.Sampling;

/// <summary>
/// Runs the paper's U-Net, which needs a whole chunk of frames: the conditioning graph once, and then the denoiser
/// at each step of the solver. The denoiser's answer to pure noise serves as the mean.
/// </summary>
internal sealed class ChunkSampler : ISampler
{
    public const string SpectraName = "spectra";
    public const string ConditionName = "condition";
    public const string GivenName = "given";
    public const string NoisyName = "noisy";
    public const string SigmaName = "sigma";
    public const string DenoisedName = "denoised";

    private readonly int frames;
    private readonly ChunkFeatures features;
    private readonly SpectralNoise noise;
    private readonly StreamingGraph conditioner;
    private readonly StreamingGraph denoiser;
    private readonly float[] mean;
    private readonly float[] sample;
    private readonly float[] lastAnswer;
    private int position;
    private float scale;

    public ChunkSampler(NeuralModel model, Rig rig, StftLayout layout, NeuralOptions options)
    {
        frames = model.ChunkFrames;
        features = new ChunkFeatures(new Gashp(rig, layout), layout, frames);
        noise = new SpectralNoise(layout, options.Seed);
        int values = ChunkFeatures.Offset(2 * Harmonics.Count, 0, frames);
        (mean, sample, lastAnswer) = (new float[values], new float[values], new float[values]);

        // There is no deadline to meet, so any GPU will do.
        (StreamingGraph, ComputeReport) Open(string output, ComputeChoice choice) => ComputeSelector.Open(
            new([model.Extract(output, name => name == output ? name : null)], new Dictionary<string, float[]>()),
            choice,
            TimeSpan.FromMinutes(1));
        (denoiser, Compute) = Open(DenoisedName, options.Compute);
        (conditioner, _) = Open(ConditionName, Compute.Provider);
    }

    public int DelayFrames => frames - 1;

    public ComputeReport Compute { get; }

    public void Process(SpectralFrame microphones, int steps, BandEstimate estimate)
    {
        features.Write(microphones, position);
        ChunkFeatures.Paint(noise.Next(), position, frames, denoiser.Input(NoisyName));
        if (++position == frames)
        {
            position = 0;
            Sample(steps);
        }

        Read(mean, estimate.Mean);
        Read(sample, estimate.Remainder);
        TensorPrimitives.Subtract(estimate.Remainder.All, estimate.Mean.All, estimate.Remainder.All);
    }

    public void Reset()
    {
        (position, scale) = (0, 0);
        noise.Reset();
        Array.ForEach([mean, sample, lastAnswer], values => Array.Clear(values));
    }

    /// <summary>Nothing that runs offline needs it.</summary>
    public void WarmUp()
    {
    }

    public void Dispose()
    {
        conditioner.Dispose();
        denoiser.Dispose();
    }

    private void Sample(int steps)
    {
        scale = features.Normalise();
        features.Images.CopyTo(conditioner.Input(SpectraName));
        conditioner.Run();
        conditioner.Output(ConditionName).CopyTo(denoiser.Input(GivenName));
        Span<float> x = denoiser.Input(NoisyName);
        TensorPrimitives.Multiply(x, (float)DpmSolver.SigmaMax, x);
        foreach ((int index, SolverStep step) in DpmSolver.Steps(steps).Index())
        {
            denoiser.Input(SigmaName)[0] = (float)step.Sigma;
            denoiser.Run();
            ReadOnlySpan<float> answer = denoiser.Output(DenoisedName);
            TensorPrimitives.Multiply(x, (float)step.Keep, x);
            TensorPrimitives.MultiplyAdd(answer, (float)step.Current, x, x);
            TensorPrimitives.MultiplyAdd(lastAnswer, (float)step.Previous, x, x);
            answer.CopyTo(lastAnswer);
            if (index == 0)
            {
                answer.CopyTo(mean);
            }
        }

        x.CopyTo(sample);
    }

    private void Read(float[] images, SpectralFrame result)
    {
        Span<float> Row(int image) => images.AsSpan(ChunkFeatures.Offset(image, position, frames), NetworkBins.Count);
        for (int acn = 0; acn < Harmonics.Count; acn++)
        {
            TensorPrimitives.Multiply(Row(acn), scale, result.Real(acn));
            TensorPrimitives.Multiply(Row(Harmonics.Count + acn), scale, result.Imaginary(acn));
        }
    }
}
