using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Physics;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// The rows of the network's input, each with one value per bin. None depends on the number of microphones. This layout
/// is part of the model format.
/// </summary>
internal static class FeatureRows
{
    /// <summary>The whitened components that are described singly. The last stands for all further ones too.</summary>
    public const int Components = 5;

    /// <summary>Covariances of this frame, over some 40 ms and over some 300 ms.</summary>
    public const int TimeConstants = 3;

    public const int CuesPerEcho = 8;

    private const int Likenesses = 6, LevelRatios = 6, Degrees = Harmonics.ModelOrder + 1;

    /// <summary>GASHP's modes, over the length of x and the phase of the linear W.</summary>
    public static readonly Range Gashp = ..(2 * Harmonics.ModelCount);

    /// <summary>What does not depend on direction: component powers, likeness of the covariances, and onsets.</summary>
    public static readonly Range Cues = Gashp.Then((TimeConstants * Components) + Likenesses + LevelRatios + Degrees);

    /// <summary>Fixed: how well the rig hears each component and degree, its loading, and the frequency.</summary>
    public static readonly Range Rig = Cues.Then(Components + Degrees + 3);

    /// <summary>The peak of the steered response power at each time constant.</summary>
    public static readonly Range Peaks = Rig.Then(TimeConstants);

    /// <summary>For each tracked source, how well its prediction matches the microphones, now and lately.</summary>
    public static readonly Range EchoCues = Peaks.Then(EchoTracker.Sources * CuesPerEcho);

    /// <summary>
    /// How many microphones there are and how many dimensions they span, the share of dead ones, and their noise.
    /// </summary>
    public static readonly Range Capsules = EchoCues.Then(6);

    /// <summary>
    /// The steered response power: for each time constant and direction, the share of the covariance that a beam
    /// explains.
    /// </summary>
    public static readonly Range SteeredPowers = Capsules.Then(TimeConstants * DirectionGrid.Count);

    public static int Count => SteeredPowers.End.Value;

    /// <summary>The slow steered power is only the Wiener filter's, and never crosses to the graph.</summary>
    public static int GraphRows => SteeredPower(TimeConstants - 1).Start.Value;

    public static Range SteeredPower(int timeConstant) =>
        (..(SteeredPowers.Start.Value + (timeConstant * DirectionGrid.Count))).Then(DirectionGrid.Count);

    /// <summary>So many rows, after these.</summary>
    public static Range Then(this Range previous, int count) => previous.End..(previous.End.Value + count);
}
