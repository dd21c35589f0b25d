using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>
/// The space that diffusion works in. The harmonics are mean + L·(scale·x / σ_data), where L colours white noise like
/// the linear filter's error and the scale is predicted for each point and degree. So x has the paper's σ_data, and
/// sampling leaves alone what the microphones did determine.
/// </summary>
internal sealed class Remainder
{
    private const int Degrees = Harmonics.MaxDegree + 1;

    private static readonly float[] DegreesToChannels =
        [.. Enumerable.Range(0, Degrees * 2 * Harmonics.Count).Select(index =>
        Harmonics.DegreeOf(index % Harmonics.Count) == index / (2 * Harmonics.Count) ? 1f : 0)];

    private readonly Flow colour;
    private readonly Flow lengths;

    /// <param name="colour">L, as in <see cref="Inference.Features.RigTables.Residual"/>.</param>
    public Remainder(Weights weights, Condition condition, Flow colour)
    {
        var layers = new Layers(weights, $"{Teacher.Name}.scale");
        Mean = condition.Mean;
        this.colour = colour;
        lengths = ((colour * colour).Mean(1) * colour.Width).Sqrt();
        Flow inEveryFrame = Mean[..1] * 0;
        Features = Flow.Concat(condition.Features, LogPower(Mean * 5), lengths[..Harmonics.Count].Log() + inEveryFrame);
        LogScale =
            ((layers.Dense("out", layers.Dense("in", Features, 48).Relu(), Degrees, 0.1) * 0.2).Tanh() * 5) + -1.3;
        Scale = LogScale.Detached().Exp();
        ChannelScale = ToChannels(Scale);
        Certainty = Mean / (lengths * ChannelScale);
    }

    public Flow Mean { get; }

    /// <summary>All that is known of each point.</summary>
    public Flow Features { get; }

    /// <summary>
    /// Learns from its own likelihood. Other losses see <see cref="Scale"/>, which passes no gradient.
    /// </summary>
    public Flow LogScale { get; }

    /// <summary>For each degree, the deviation of a real or imaginary part of the whitened remainder.</summary>
    public Flow Scale { get; }

    public Flow ChannelScale { get; }

    /// <summary>The mean, in units of each channel's uncertainty.</summary>
    public Flow Certainty { get; }

    public static Flow ToChannels(Flow degrees) =>
        degrees.MatMul(degrees.Constant(DegreesToChannels, Degrees, 2 * Harmonics.Count));

    /// <summary>For each complex channel.</summary>
    public static Flow Power(Flow x)
    {
        Flow squares = x * x;
        return squares[..Harmonics.Count] + squares[Harmonics.Count..];
    }

    public static Flow LogPower(Flow x) => (Power(x) + 0.2).Log();

    /// <summary>What x adds to the mean.</summary>
    public Flow Expand(Flow x) => (x * ChannelScale).MatMul(colour) * (1 / EdmPreconditioning.SigmaData);

    /// <summary>The same for white values of unit variance, in units of each channel's uncertainty.</summary>
    public Flow InChannels(Flow white) => white.MatMul(colour) / lengths;

    /// <summary>The transpose of <see cref="InChannels"/>.</summary>
    public Flow FromChannels(Flow channels) => (channels / lengths).MatMul(colour);
}
