using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>
/// The space that diffusion works in. The harmonics are mean + L·(scale·x / σ_data), where L colours white noise like
/// the linear filter's error and the scale is predicted for each point and degree. So x has the paper's σ_data, and
/// sampling leaves alone what the microphones did determine.
/// </summary>
internal sealed class Residual
{
    private const int Degrees = Harmonics.ModelOrder + 1;

    private static readonly float[] DegreesToChannels = [.. Enumerable.Range(0, 2 * Harmonics.ModelCount * Degrees)
        .Select(index => Harmonics.DegreeOf(index / Degrees % Harmonics.ModelCount) == index % Degrees ? 1f : 0)];

    private readonly Flow _colour;
    private readonly Flow _lengths;

    public Residual(Weights weights, Condition condition, ResidualFlows tables)
    {
        var layers = new Layers(weights, $"{Teacher.Name}.scale");
        Mean = condition.Mean;
        (_colour, _lengths) = (tables.Colour, tables.Deviations);
        Flow inEveryFrame = Mean[..1] * 0;
        Features =
            Flow.Concat(condition.Features, LogPower(Mean * 5), _lengths[..Harmonics.ModelCount].Log() + inEveryFrame);
        LogScale =
            ((layers.Dense("out", layers.Dense("in", Features, 48).Relu(), Degrees, 0.1) * 0.2).Tanh() * 5) + -1.3;
        Scale = LogScale.Detached().Exp();
        ChannelScale = ToChannels(Scale);
        Certainty = Mean / (_lengths * ChannelScale);
    }

    public Flow Mean { get; }

    /// <summary>All that is known of each point.</summary>
    public Flow Features { get; }

    /// <summary>
    /// Learns from its own likelihood. Other losses see <see cref="Scale"/>, which passes no gradient.
    /// </summary>
    public Flow LogScale { get; }

    /// <summary>For each degree, the deviation of a real or imaginary part of the whitened residual.</summary>
    public Flow Scale { get; }

    public Flow ChannelScale { get; }

    /// <summary>The mean, in units of each channel's uncertainty.</summary>
    public Flow Certainty { get; }

    public static Flow ToChannels(Flow degrees) => degrees.Mix(DegreesToChannels);

    /// <summary>For each complex channel.</summary>
    public static Flow Power(Flow x)
    {
        Flow squares = x * x;
        return squares[..Harmonics.ModelCount] + squares[Harmonics.ModelCount..];
    }

    public static Flow LogPower(Flow x) => (Power(x) + 0.2).Log();

    /// <summary>What x adds to the mean.</summary>
    public Flow Expand(Flow x) => (x * ChannelScale).MixPerBin(_colour) * (1 / EdmPreconditioning.SigmaData);

    /// <summary>The same for white values of unit variance, in units of each channel's uncertainty.</summary>
    public Flow InChannels(Flow white) => white.MixPerBin(_colour) / _lengths;

    /// <summary>The transpose of <see cref="InChannels"/>.</summary>
    public Flow FromChannels(Flow channels) => (channels / _lengths).MixPerBin(_colour);
}
