using RealtimeEncoder.Training.Graphs;
using static TorchSharp.torch;

namespace RealtimeEncoder.Training.Stages;

/// <summary>One phase of training.</summary>
internal interface IStage : IDisposable
{
    /// <summary>As the user sees it, and as a checkpoint records it.</summary>
    string Name { get; }

    /// <summary>The prefix of the weights that it trains. All others stay fixed.</summary>
    string Trains { get; }

    double LearningRate { get; }

    /// <summary>Whether the <see cref="Optimiser"/> moves weight matrices by Muon in place of Adam.</summary>
    bool OrthogonalSteps { get; }

    /// <summary>How many losses make one step.</summary>
    int BatchSize { get; }

    /// <summary>The loss of a numbered draw. The same number gives the same data.</summary>
    Tensor Loss(Weights weights, long draw);

    /// <summary>Lines of scores on the validation clips.</summary>
    IEnumerable<string> Validate(Weights weights);
}
