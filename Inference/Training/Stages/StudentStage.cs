using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Data;
using RealtimeEncoder.Training.Graphs;
using RealtimeEncoder.Training.Networks;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>
/// Progressive distillation (Salimans and Ho, 2022), with all rounds at once: four jumps learn the teacher's 64-step
/// path, and each longer jump learns the two shorter ones that it replaces.
/// </summary>
internal sealed class StudentStage : IStage
{
    private const int FramesPerPath = 48;
    private const int FramesPerDraw = 10;

    private readonly ClipPool<TeacherPath> _pool;
    private readonly Validation _validation;
    private readonly Recipe _recipe;

    public StudentStage(IClipSource clips, Validation validation, Checkpoint checkpoint)
    {
        (_validation, _recipe) = (validation, checkpoint.Recipe);
        Weights weights = checkpoint.Weights;
        TeacherPath Prepare(long index)
        {
            using var noGradients = no_grad();
            Random random = RandomDraws.For(~_recipe.Seed, index);
            var example = new Example(clips.Training(index), NetworkBins.Draw(random, _recipe.Bins), weights.Device);
            var clip = ConditionedClip.Of(example, new ConditioningBranch(weights, _recipe.UseGashp));
            clip = clip.Select(clip.DrawFrames(random, FramesPerPath));
            using var generator = new Generator((ulong)random.Next());
            var noise = new Flow(randn(clip.White.Value.shape, generator: generator).to(weights.Device));
            Flow[] path = [.. new Teacher(weights, clip.Residual(weights)).Path(noise)];
            return new(clip, [.. Student.Stations.Select(step => path[step].Value)]);
        }

        _pool = new(Prepare, taught => taught.Clip.Tensors.Concat(taught.Stations), uses: 16, _recipe.Seed);
    }

    public string Name => Student.Name;

    public string Trains => Student.Name;

    public double LearningRate => 4e-3;

    public bool OrthogonalSteps => true;

    public int BatchSize => 2;

    public Tensor Loss(Weights weights, long draw)
    {
        (TeacherPath taught, Random random) = _pool.Draw(draw);
        Tensor frames = taught.Clip.DrawFrames(random, FramesPerDraw);
        Flow[] stations = [.. taught.Stations.Select(x => new Flow(x.index_select(0, frames)))];
        Residual residual = taught.Clip.Select(frames).Residual(weights);
        List<Tensor> errors = [];
        Func<int, Flow> target = station => stations[station + 1];
        foreach (int steps in Student.StepCounts.OrderDescending())
        {
            var student = new Student(weights, residual, steps);
            Dictionary<int, Flow> landings = [];
            for (int station = 0; station + 1 < stations.Length; station += student.Stride)
            {
                landings[station] = student.Jump(stations[station], station);
                Flow miss = (landings[station] - target(station)) * (1 / Student.Deviation(station + student.Stride));

                // The pseudo-Huber loss: quadratic for a small miss, and linear for a large one.
                errors.Add((miss.Value.square() + 0.01).sqrt().mean() - 0.1);
            }

            target = station =>
            {
                using var noGradients = no_grad();
                return student.Jump(landings[station].Detached(), station + student.Stride);
            };
        }

        return stack(errors).sum();
    }

    public IEnumerable<string> Validate(Weights weights) =>
        _validation.ScoreSamples(weights, _recipe, (residual, noise) =>
        Student.StepCounts.Select(steps => ($"{steps} steps", new Student(weights, residual, steps).Sample(noise))));

    public void Dispose() => _pool.Dispose();

    /// <summary>A clip, and where the teacher's path from one draw of noise passes each station.</summary>
    private sealed record TeacherPath(ConditionedClip Clip, Tensor[] Stations);
}
