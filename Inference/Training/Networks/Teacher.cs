using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>The EDM denoiser of the residual, and its many-step sampler.</summary>
internal sealed class Teacher(Weights weights, Residual residual)
{
    public const string Name = "teacher";

    private readonly Layers _layers = new(weights, Name);
    private readonly DenoisingBranch _network = new(new Layers(weights, Name), residual);

    public Flow Denoise(Flow noisy, Flow sigma)
    {
        var edm = new EdmPreconditioning(sigma);
        Flow share = edm.In * EdmPreconditioning.SigmaData;
        Flow level = _layers.Dense("level", Flow.Concat(edm.Noise.Tanh(), share, share * share), DenoisingBranch.Width);
        return edm.Denoise(noisy, unit => _network.Run(unit, share, level));
    }

    public IEnumerable<Flow> Path(Flow noise, int steps = DpmSolver.TeacherSteps) =>
        Sampling.Path(noise, steps, Denoise);
}
