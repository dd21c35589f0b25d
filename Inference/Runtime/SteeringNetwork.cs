using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Filters;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Dsp.Treble;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Models;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Inference.Timing;
using RealtimeEncoder.Inference.Version1;

namespace RealtimeEncoder.Inference;

/// <summary>
/// Steers the filters with a causal model. It listens to every frame, and in each does one part of its work, at a
/// <see cref="Pace"/> that follows the scene: it describes the scene, learns the filters from that, draws the sampler's
/// residual, or tracks the echoes. Allocates nothing after construction. For one thread at a time.
/// </summary>
internal sealed class SteeringNetwork : INetwork
{
    /// <summary>A sound is new for a quarter of a second, and has settled when nothing has moved for two.</summary>
    private const int NewTurns = 16, SettlingTurns = 125;

    /// <summary>Filters glide for at most this long, and in a young scene for this share of its age.</summary>
    private const float GlideSeconds = 0.5f, GlideShare = 0.15f;

    private readonly LinearDesign _design;
    private readonly FeatureExtractor _features;
    private readonly ISampler _sampler;
    private readonly EchoTracker _tracker;
    private readonly EchoFilter _echoes;
    private readonly TrebleEncoder _treble;
    private readonly MeanFilter _mean;
    private readonly ResidualFilter _residual;
    private readonly ShortResponses _short;
    private readonly SceneSchedule _schedule = new();
    private readonly LevelWatch _level = new();
    private readonly FitBudget _budget = new();
    private readonly FrameEstimate _estimate;
    private readonly SpectralFrame _prediction;

    private Moment _now, _beganAt, _changedAt, _learntAt, _trebleAt, _designedAt, _drawnAt, _measuredAt, _echoesAt;
    private bool _isDescribed;

    public SteeringNetwork(ModelFile model, LinearDesign design, NeuralOptions options, ComputeProvider provider)
    {
        (Rig rig, int microphones) = (design.Rig, design.Rig.Microphones.Length);
        int[] stepCounts = options.FixedSteps ? [options.Steps] : [.. model.StepCounts];
        (Model, StepCounts, _design) = (model.Id, stepCounts, design);
        Task<FeatureExtractor> features = Task.Run(() => new FeatureExtractor(WhitenedArray.Of(rig, design)));
        Task<EchoTracker> tracker = Task.Run(() => new EchoTracker(rig, design.Layout, design.Channels));
        Task<TrebleEncoder> treble = Task.Run(() => new TrebleEncoder(rig, design));
        Task<DiffuseFill?> fill = Task.Run(() => options.DiffuseEq ? new DiffuseFill(design) : null);
        Compute = new(provider.Choice, $"on {provider.Device}");
        _sampler = model.Version == 1
            ? new Version1Sampler(model, features.GetAwaiter().GetResult(), stepCounts, options.Seed, provider)
            : new CausalSampler(model, features, stepCounts, options.Seed, provider);
        (_features, _tracker) = (features.GetAwaiter().GetResult(), tracker.GetAwaiter().GetResult());
        (_treble, _mean, _echoes) = (treble.GetAwaiter().GetResult(), new(_features.Rig), new(_tracker, microphones));
        _residual = new(_features.Rig, acn => ResidualFilter.IsInvented(design, acn));
        _short = new(design, _mean, _residual, fill.GetAwaiter().GetResult(), _treble, _tracker.Flatness);
        (_estimate, _prediction) = (new(microphones, design.Channels), _tracker.CreatePrediction());
    }

    public string Model { get; }

    public ComputeReport Compute { get; set; }

    public IReadOnlyList<int> StepCounts { get; }

    public StageClock Stages { get; } = new();

    public void Listen(AnalysedFrame frame, int skippedFrames)
    {
        Stages.Start();
        _now = _now with { Frame = _now.Frame + 1 + skippedFrames };
        _budget.Earn();
        _tracker.Skip(skippedFrames);
        _tracker.Listen(frame.Denoised, frame.Capsules.Dead);
        Stages.Lap(Stage.EchoTracker);
        _features.Skip(skippedFrames);
        float power = _features.Listen(frame);
        _schedule.Listen(power);
        _mean.Listen(frame);
        Follow(_level.Listen(power));
        Stages.Lap(Stage.Features);
        _treble.Listen(frame.Denoised, frame.Capsules.Dead);
        Stages.Lap(Stage.Treble);
    }

    public Renewed Work(AnalysedFrame frame, SteeringSettings settings, FilterResponses responses)
    {
        _now = _now with { Turn = _now.Turn + 1 };
        _changedAt = _mean.Movement > 0.5f ? _now : _changedAt;
        bool isHurried = _now.Turn - _beganAt.Turn < NewTurns || _changedAt == _now;
        bool isSettled = _now.Turn - _changedAt.Turn > SettlingTurns;
        Pace pace = (isHurried ? Pace.Hurried : isSettled ? Pace.Settled : Pace.Learning)
            .For(frame.Microphones.Channels, settings.Shed);

        if (_schedule.TryTake(pace.Scene) && !_isDescribed)
        {
            Describe(frame, settings.StepsOf(StepCounts));
            if (isHurried)
            {
                return Steer(frame.Capsules, settings, pace, responses);
            }
        }
        else if (_isDescribed)
        {
            return Steer(frame.Capsules, settings, pace, responses);
        }
        else if (IsDue(_drawnAt, pace.Draw))
        {
            _sampler.Draw(settings.Detail > 0 ? settings.StepsOf(StepCounts) : 0, _estimate);
            _residual.Learn(_features.Observation, _estimate, Renew(ref _drawnAt));
            Stages.Lap(Stage.Sampler);
        }
        else if (IsDue(_echoesAt, pace.Echoes) && EchoGain(settings, responses) > 0)
        {
            _echoes.Design(responses, Math.Min(1, Renew(ref _echoesAt)));
            Stages.Lap(Stage.EchoTracker);
            return Renewed.Echoes;
        }
        else
        {
            Track(pace);
        }

        // A consonant or a cymbal is over before the scene comes round again.
        bool followsTreble = _treble.IsRising && _designedAt != default && IsDue(_designedAt, pace.Treble);
        return followsTreble ? Design(frame.Capsules, settings, pace, responses) : Renewed.Nothing;
    }

    public void Reset()
    {
        Forget();
        _tracker.Reset();
        _features.Reset();
        _schedule.Reset();
        _level.Reset();
        _sampler.Reset();
        _short.Reset();
        _now = _beganAt = _changedAt = _trebleAt = _learntAt = _designedAt = _measuredAt = default;
        _isDescribed = false;
    }

    /// <summary>Runs everything once, so that no real frame waits for memory, shaders or the JIT compiler.</summary>
    public void WarmUp()
    {
        _sampler.WarmUp();
        int microphones = _design.Rig.Microphones.Length;
        (AnalysedFrame silence, FilterResponses responses) =
            (new(microphones, _design.Layout.Bins), _design.CreateResponses());
        for (int frame = 0; frame < 12; frame++)
        {
            silence.Capsules.Dead = new(frame == 9 ? 1u : 0);
            Listen(silence, frame / 11);
            Work(silence, new(StepCounts[0], Detail: 1), responses);
        }

        _echoes.Design(responses, seconds: 1);
        Reset();
    }

    public void Dispose() => _sampler.Dispose();

    private float SecondsSince(Moment moment) => (float)((_now.Frame - moment.Frame) * _design.Layout.HopSeconds);

    /// <summary>Says that something happens now, and returns the seconds since it last did.</summary>
    private float Renew(ref Moment moment)
    {
        float seconds = SecondsSince(moment);
        moment = _now;
        return seconds;
    }

    private bool IsDue(Moment last, int turns) => last == default || _now.Turn - last.Turn >= turns;

    private void Follow(LevelChange change)
    {
        if (change == LevelChange.Louder)
        {
            _beganAt = _changedAt = _now;
            _budget.Fill();
        }
        else if (change == LevelChange.Quieter)
        {
            Forget();
        }
    }

    /// <summary>Clears all that weighs frames by their level.</summary>
    private void Forget()
    {
        _mean.Reset();
        _residual.Reset();
        _echoes.Reset();
        _treble.Reset();
        _budget.Fill();
        (_drawnAt, _echoesAt) = (default, default);
    }

    /// <summary>The tracker is too slow for a source that moves.</summary>
    private float EchoGain(SteeringSettings settings, FilterResponses responses) =>
        responses.HoldsEchoes && settings.Shed < LoadShedding.Echoes ? _echoes.Gain * (1 - _mean.Movement) : 0;

    private void Describe(AnalysedFrame frame, int steps)
    {
        _tracker.Predict(_prediction);
        Stages.Lap(Stage.EchoTracker);
        _features.Describe(frame, _prediction);
        Stages.Lap(Stage.Features);
        _sampler.Describe(steps);
        Stages.Lap(Stage.SceneNetwork);
        _isDescribed = true;
    }

    private Renewed Steer(CapsuleState capsules, SteeringSettings settings, Pace pace, FilterResponses responses)
    {
        float seconds = Renew(ref _learntAt);
        _isDescribed = false;
        _sampler.Estimate(_estimate);
        _mean.Learn(_estimate, seconds, _tracker.Flatness.Tonality);
        _echoes.Learn(_features.Observation, _estimate, seconds);
        Stages.Lap(Stage.WienerFilter);
        return Design(capsules, settings, pace, responses);
    }

    private Renewed Design(CapsuleState capsules, SteeringSettings settings, Pace pace, FilterResponses responses)
    {
        _treble.Update(Renew(ref _trebleAt), _tracker.Flatness.Tonality);
        Stages.Lap(Stage.Treble);
        if (!IsDue(_designedAt, pace.Filters) && !_short.AreUrgent(capsules, settings.Detail))
        {
            return Renewed.Nothing;
        }

        float glideSeconds = Math.Min(GlideSeconds, (SecondsSince(_changedAt) * GlideShare) + 1e-3f);
        _short.Write(capsules, settings.Detail, 1 - MathF.Exp(-Renew(ref _designedAt) / glideSeconds), responses.Short);
        responses.EchoGain = _echoesAt == default ? 0 : EchoGain(settings, responses);
        return Renewed.Short;
    }

    private void Track(Pace pace)
    {
        if (!IsDue(_measuredAt, pace.Measure))
        {
            return;
        }

        _measuredAt = _now;
        _tracker.Measure();
        for (int step = 0; step < 2 && _budget.Spend(_echoes.ShareOf(0), _echoes.ShareOf(1)) is { } source; step++)
        {
            _tracker.Fit(source);
        }

        Stages.Lap(Stage.EchoTracker);
    }

    /// <summary>
    /// Memories run on frames, and the pace on turns of work. So where frames are late, all parts slow down alike.
    /// </summary>
    private readonly record struct Moment(long Frame, long Turn);
}
