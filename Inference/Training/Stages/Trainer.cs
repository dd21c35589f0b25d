using System.Diagnostics;
using RealtimeEncoder.Formats.Text;
using RealtimeEncoder.Training.Graphs;
using static System.FormattableString;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>
/// Runs stages on a checkpoint, shows how they go, and saves often enough to lose little. All on one managed thread:
/// TorchSharp does not keep a scalar alive during a call, so another thread's collection could free it.
/// </summary>
internal sealed class Trainer(Checkpoint checkpoint, string path, TextWriter log)
{
    private const int StepsPerReport = 100, StepsPerValidation = 2000;

    /// <summary>The last share of a stage, over which the learning rate falls to zero.</summary>
    private const double CoolDownShare = 0.4;

    private static readonly TimeSpan SaveInterval = TimeSpan.FromSeconds(30);

    public Func<IStage, double> RateOf { get; init; } = stage => stage.LearningRate;

    public CancellationToken Cancellation { get; init; }

    /// <summary>Brings each stage in turn to its number of steps, from wherever the checkpoint has it.</summary>
    public void Run(IReadOnlyList<(IStage Stage, int Steps)> plan)
    {
        foreach ((int index, (IStage stage, int steps)) in plan.Index())
        {
            using (stage)
            {
                int done = checkpoint.Steps.GetValueOrDefault(stage.Name);
                if (done < steps)
                {
                    // Later stages have learnt from this one as it was, and must run again.
                    plan.Skip(index + 1).ToList().ForEach(later => checkpoint.Steps.Remove(later.Stage.Name));
                    Run(stage, done, steps);
                }
            }
        }
    }

    private void Run(IStage stage, int done, int steps)
    {
        string[] names = Open(stage, done);
        var optimiser = new Optimiser(checkpoint.Weights, checkpoint.OptimiserState, stage.OrthogonalSteps);
        (Stopwatch elapsed, Stopwatch unsaved) = (Stopwatch.StartNew(), Stopwatch.StartNew());
        List<double> losses = [];
        int leftOut = 0;
        for (int step = done + 1; step <= steps; step++)
        {
            losses.Add(Accumulate(stage, step));
            double share = Math.Min(1, (steps - step + 1) / (CoolDownShare * steps));
            using (NewDisposeScope())
            {
                leftOut += optimiser.Step(names, RateOf(stage) * share) ? 0 : 1;
            }

            checkpoint.Steps[stage.Name] = step;
            if (step % StepsPerReport == 0 || step == steps)
            {
                double minutesLeft = elapsed.Elapsed.TotalMinutes * (steps - step) / (step - done);
                string fault =
                    leftOut > 0 ? $"; {Wording.Count(leftOut, "step")} left out (gradient not finite)" : "";
                log.WriteLine(Invariant(
                    $"{stage.Name} {step}/{steps}: loss {losses.Average():0.000}, {minutesLeft:0.0} min left{fault}"));
                losses.Clear();
                leftOut = 0;
            }

            if (step < steps && (unsaved.Elapsed > SaveInterval || Cancellation.IsCancellationRequested))
            {
                checkpoint.Save(path);
                unsaved.Restart();
                Cancellation.ThrowIfCancellationRequested();
            }

            if (step < steps && step % StepsPerValidation == 0)
            {
                using Weights averaged = optimiser.Averaged();
                Validate(stage, averaged);
            }
        }

        Close(optimiser, names);
        Validate(stage, checkpoint.Weights);
    }

    /// <summary>Runs the stage once, which makes its weights, and marks those as the ones to learn.</summary>
    private string[] Open(IStage stage, int done)
    {
        using var scope = NewDisposeScope();
        if (!checkpoint.OptimiserState.NamesUnder($"average.{stage.Trains}").Any())
        {
            checkpoint.OptimiserState.Dispose();
        }

        stage.Loss(checkpoint.Weights, (long)done * stage.BatchSize);
        string[] names = [.. checkpoint.Weights.NamesUnder(stage.Trains)];
        Array.ForEach(names, name => checkpoint.Weights.Tensors[name].requires_grad = true);
        long parameters = names.Sum(name => checkpoint.Weights.Tensors[name].numel());
        log.WriteLine(Invariant($"{stage.Name}: {parameters:N0} parameters, from step {done}"));
        return names;
    }

    private double Accumulate(IStage stage, int step) => Enumerable.Range(0, stage.BatchSize).Average(item =>
    {
        using var scope = NewDisposeScope();
        Tensor loss = stage.Loss(checkpoint.Weights, ((step - 1L) * stage.BatchSize) + item);
        (loss / stage.BatchSize).backward();
        return loss.item<float>();
    });

    /// <summary>The averaged weights are the stage's result.</summary>
    private void Close(Optimiser optimiser, string[] names)
    {
        using Weights averaged = optimiser.Averaged();
        Array.ForEach(names, name => checkpoint.Weights.Set(name, averaged.Tensors[name]));
        checkpoint.OptimiserState.Dispose();
        checkpoint.Save(path);
    }

    private void Validate(IStage stage, Weights weights)
    {
        using var noGradients = no_grad();
        foreach (string line in stage.Validate(weights))
        {
            log.WriteLine($"  {line}");
        }
    }
}
