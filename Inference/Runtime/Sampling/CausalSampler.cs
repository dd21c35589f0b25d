using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Models;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Inference.Timing;

namespace RealtimeEncoder.Inference.Sampling;

/// <summary>
/// Runs the causal model on a frame: features, the scene graph if it is due, the Wiener filter, and the sampler's graph
/// with every step inside it. Each graph has one input and one output that cross to its device.
/// </summary>
internal sealed class CausalSampler : ISampler
{
    /// <summary>The scene graph takes <see cref="FeatureRows"/> to <see cref="SceneRows"/>.</summary>
    public const string FeaturesName = "features", SceneName = "scene";

    /// <summary>The sampler's graph takes the condition, the mean and noise to the residual and its scales.</summary>
    public const string GivenName = "given", SampleName = "sample";

    /// <summary>
    /// Diffusion samples the bins up to 4 kHz, where nearly all the residual's power is. Above, it is Gaussian, and its
    /// tables have this ending to their names.
    /// </summary>
    public const int SampledBins = 128;

    public const string UpperEnding = "_upper";

    private const int Bins = NetworkBins.Count, Parts = 2 * Harmonics.Count;

    public static readonly Range ConditionRows = ..SceneRows.Width;
    public static readonly Range MeanRows = ConditionRows.Then(Parts), NoiseRows = MeanRows.Then(Parts);
    public static readonly Range ResidualRows = ..Parts, ScaleRows = ResidualRows.Then(Harmonics.MaxDegree + 1);

    private readonly FeatureExtractor _features;
    private readonly WienerFilter _filter;
    private readonly ResidualShaper _shaper;
    private readonly StreamingGraph _scene;
    private readonly StreamingGraph _sampler;
    private readonly SpectralFrame _mean = new(Harmonics.Count, Bins);
    private readonly int[] _stepCounts;
    private readonly StageClock _clock;
    private readonly SceneSchedule _schedule = new();

    /// <param name="array">May still be under way, while the graphs load.</param>
    /// <param name="deadline">For a whole frame.</param>
    public CausalSampler(
        ModelFile model, Task<WhitenedArray> array, int[] stepCounts, int seed, ComputeChoice compute,
        TimeSpan deadline, StageClock clock)
    {
        (_stepCounts, _clock) = ([0, .. stepCounts], clock);
        Task<Dictionary<string, float[]>> tables = Task.Run(async () => TablesOf((await array).Physics));
        Task<FeatureExtractor> features = Task.Run(async () => new FeatureExtractor(await array));
        (_scene, Compute) =
            ComputeSelector.Open(new([SceneGraph(model)], new Dictionary<string, float[]>()), compute, deadline / 2);
        try
        {
            (_sampler, _) = ComputeSelector.Open(
                new([.. _stepCounts.Select(steps => SamplerGraph(model, steps))], tables.GetAwaiter().GetResult()),
                Compute.Provider,
                deadline / 2);
        }
        catch
        {
            _scene.Dispose();
            throw;
        }

        (_features, _filter) = (features.GetAwaiter().GetResult(), new(array.Result));
        _shaper = new(array.Result, _features.Observation.Reference, seed);
    }

    public int DelayFrames => 0;

    public ComputeReport Compute { get; }

    /// <summary>
    /// The name under which a model holds the sample after some steps. After none it has only scales.
    /// </summary>
    public static string SampleAfter(int steps) => $"{SampleName}_{steps}";

    public static byte[] SceneGraph(ModelFile model) =>
        model.Extract(SceneName, name => name.StartsWith(SampleName, StringComparison.Ordinal) ? null : name);

    /// <summary>The part of a model that samples in a number of steps. All have the same inputs.</summary>
    public static byte[] SamplerGraph(ModelFile model, int steps) => model.Extract(
        SampleAfter(steps), name => name == SampleAfter(steps) ? SampleName : null,
        ResidualTables.Colour, ResidualTables.Colour + UpperEnding);

    public void Process(AnalysedFrame frame, SpectralFrame echoes, int steps, bool wantsResidual, BandEstimate estimate)
    {
        _features.Process(frame, echoes);
        _clock.Lap(Stage.Features);
        if (_schedule.IsDue(_features.Observation))
        {
            _features.Observation.Rows.All[..(FeatureRows.GraphRows * Bins)].CopyTo(_scene.Input(FeaturesName));
            _scene.Run();
        }

        _clock.Lap(Stage.SceneNetwork);
        ReadOnlySpan<float> scene = _scene.Output(SceneName);
        _filter.Process(_features.Observation, scene, _mean);
        _clock.Lap(Stage.WienerFilter);

        Span<float> given = _sampler.Input(GivenName), mean = given[Values(MeanRows)];
        scene[Values(SceneRows.Condition)].CopyTo(given);
        for (int acn = 0; acn < Harmonics.Count; acn++)
        {
            _mean.Real(acn).CopyTo(mean[(acn * Bins)..]);
            _mean.Imaginary(acn).CopyTo(mean[((Harmonics.Count + acn) * Bins)..]);
        }

        if (wantsResidual)
        {
            _shaper.WriteNoise(given[Values(NoiseRows)]);
        }

        _sampler.Run(wantsResidual ? Array.IndexOf(_stepCounts, steps) : 0);
        ReadOnlySpan<float> sample = _sampler.Output(SampleName);
        _shaper.Restore(mean, sample[Values(ResidualRows)], sample[Values(ScaleRows)], estimate);
        _clock.Lap(Stage.Sampler);
    }

    /// <summary>After a gap the scene is too old to hold.</summary>
    public void Skip(int frames)
    {
        _features.Skip(frames);
        if (frames > 0)
        {
            _schedule.Reset();
        }
    }

    public void Reset()
    {
        _features.Reset();
        _shaper.Reset();
        _scene.Reset();
        _schedule.Reset();
    }

    public void WarmUp()
    {
        _scene.WarmUp();
        _sampler.WarmUp();
    }

    public void Dispose()
    {
        _scene.Dispose();
        _sampler.Dispose();
    }

    private static Dictionary<string, float[]> TablesOf(IReadOnlyList<BinPhysics> bins) =>
        ResidualTables.Of([.. bins.Take(SampledBins)])
            .Concat(ResidualTables.Of([.. bins.Skip(SampledBins)])
                .Select(table => KeyValuePair.Create(table.Key + UpperEnding, table.Value)))
            .ToDictionary();

    private static Range Values(Range rows) => (rows.Start.Value * Bins)..(rows.End.Value * Bins);
}
