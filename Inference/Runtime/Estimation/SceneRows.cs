using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Physics;

namespace RealtimeEncoder.Inference.Estimation;

/// <summary>
/// The network's description of the scene, in rows of one value per bin. It is all that the network says: physics makes
/// a filter of it, for any rig. This layout is part of the model format.
/// </summary>
internal static class SceneRows
{
    /// <summary>Distributions over the directions that all bins share: sources and their strong reflections.</summary>
    public const int Maps = 6;

    public const int Width = 64;

    /// <summary>The bin's own waves are placed by a softmax over its steered powers, with these weights…</summary>
    public static readonly Range PowerWeights = ..FeatureRows.TimeConstants;

    /// <summary>…plus the maps' logits, with these.</summary>
    public static readonly Range MapWeights = PowerWeights.Then(Maps);

    /// <summary>The power of the bin's own waves and then of each map, relative to the diffuse part.</summary>
    public static readonly Range Strengths = MapWeights.Then(1 + Maps);

    /// <summary>The power of each tracked source's prediction.</summary>
    public static readonly Range Sources = Strengths.Then(EchoTracker.Sources);

    /// <summary>The share of the noise that the rig declares which is really there.</summary>
    public static readonly Range Noise = Sources.Then(1);

    /// <summary>The paper's c, on which the sampler is conditioned.</summary>
    public static readonly Range Condition = Noise.Then(Width);

    /// <summary>The maps' logits, as maps × directions, folded into rows so that one tensor holds everything.</summary>
    public static readonly Range Logits = Condition.Then(Maps * DirectionGrid.Count / NetworkBins.Count);
}
