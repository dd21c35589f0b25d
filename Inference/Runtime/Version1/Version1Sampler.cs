using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Models;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Inference.Sampling;

namespace RealtimeEncoder.Inference.Version1;

/// <summary>
/// Runs a causal model of format version 1: one graph for five microphones, with the Wiener filter and every step of
/// the sampler inside it. The names here are that format's.
/// </summary>
internal sealed class Version1Sampler : ISampler
{
    private const string FeaturesName = "features", NoiseName = "noise";
    private const string MeanName = "mean", ResidualName = "remainder", ScaleName = "scale";

    private readonly Version1Features _features;
    private readonly ResidualShaper _shaper;
    private readonly StreamingGraph _graph;
    private readonly int[] _stepCounts;

    public Version1Sampler(
        ModelFile model, WhitenedArray array, int[] stepCounts, int seed, ComputeChoice compute, TimeSpan deadline)
    {
        (_stepCounts, _features) = (stepCounts, new(array));
        _shaper = new(array, _features.Extractor.Observation.Reference, seed);
        byte[] Variant(string wanted) => model.Extract(wanted, name =>
            name == wanted ? ResidualName : name.StartsWith(ResidualName, StringComparison.Ordinal) ? null : name);
        (_graph, Compute) = ComputeSelector.Open(
            new([.. stepCounts.Select(steps => Variant($"{ResidualName}_{steps}"))],
                Version1Tables.Of(array).Concat(ResidualTables.Of(array.Physics)).ToDictionary()),
            compute,
            deadline);
    }

    public int DelayFrames => 0;

    public ComputeReport Compute { get; }

    public void Process(AnalysedFrame frame, SpectralFrame echoes, int steps, bool wantsResidual, BandEstimate estimate)
    {
        _features.Process(frame, echoes);
        _features.Rows.All.CopyTo(_graph.Input(FeaturesName));
        _features.WriteScan(0, _graph.Input("scan_now"));
        _features.WriteScan(1, _graph.Input("scan_fast"));
        _features.WriteScan(2, _graph.Input("scan_slow"));
        _shaper.WriteNoise(_graph.Input(NoiseName));
        _graph.Run(Array.IndexOf(_stepCounts, steps));
        _shaper.Restore(_graph.Output(MeanName), _graph.Output(ResidualName), _graph.Output(ScaleName), estimate);
    }

    public void Skip(int frames) => _features.Extractor.Skip(frames);

    public void Reset()
    {
        _features.Extractor.Reset();
        _shaper.Reset();
        _graph.Reset();
    }

    public void WarmUp() => _graph.WarmUp();

    public void Dispose() => _graph.Dispose();
}
