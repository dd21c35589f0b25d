using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>The <see cref="DpmSolver"/> on tensors.</summary>
internal static class Sampling
{
    /// <summary>Enough for the solver to converge nearly, and quicker than the full 64.</summary>
    public const int ValidationSteps = 16;

    /// <summary>The scaled noise, and then x after each step.</summary>
    /// <param name="denoise">Takes x and σ.</param>
    public static IEnumerable<Flow> Path(Flow noise, int steps, Func<Flow, Flow, Flow> denoise)
    {
        (Flow x, Flow? last) = (noise * DpmSolver.SigmaMax, null);
        long[] single = [.. noise.Value.shape.Select(_ => 1L)];
        yield return x;
        foreach (SolverStep step in DpmSolver.Steps(steps))
        {
            Flow answer = Flow.InOwnScope(() => denoise(x, x.Constant([(float)step.Sigma], single)));
            x = (x * step.Keep) + (answer * step.Current);
            (x, last) = (last is null ? x : x + (last * step.Previous), answer);
            yield return x;
        }
    }
}
