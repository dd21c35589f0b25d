namespace RealtimeEncoder.Inference.Sampling;

/// <summary>
/// With D the denoiser's answer at <paramref name="Sigma"/>: x ← Keep·x + Current·D + Previous·(last D).
/// </summary>
internal readonly record struct SolverStep(double Sigma, double Keep, double Current, double Previous);

/// <summary>The second-order multistep DPM-Solver++ (Lu and others, 2022) on the Karras schedule.</summary>
internal static class DpmSolver
{
    public const int TeacherSteps = 64;
    public const double SigmaMax = 80;
    public const double SigmaMin = 0.002;

    private const double Rho = 7;

    /// <summary>The noise level before a step: even in σ^(1/ρ) from σ_max to σ_min, and 0 after the last.</summary>
    public static double Sigma(int step, int steps) => step == steps ? 0 : Math.Pow(
        double.Lerp(Math.Pow(SigmaMax, 1 / Rho), Math.Pow(SigmaMin, 1 / Rho), (double)step / Math.Max(1, steps - 1)),
        Rho);

    public static SolverStep[] Steps(int steps) => [.. Enumerable.Range(0, steps).Select(step =>
    {
        double sigma = Sigma(step, steps), keep = Sigma(step + 1, steps) / sigma;
        double lead = step == 0 || keep == 0 ? 0 : Math.Log(keep) / Math.Log(sigma / Sigma(step - 1, steps)) / 2;
        return new SolverStep(sigma, keep, (1 - keep) * (1 + lead), -(1 - keep) * lead);
    })];
}
