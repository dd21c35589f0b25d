using System.Numerics;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Features;

/// <summary>Brings cues to about the range from −2 to 2, in which a network learns well.</summary>
internal static class CueScales
{
    /// <summary>A value from 0 to 1, stretched near 1, where a single wave dominates.</summary>
    public static Lanes Likeness(Lanes likeness) => (Vector.Log(new Lanes(1.01f) - likeness) * -0.7f) - new Lanes(0.7f);

    /// <summary>A ratio of powers, on a scale of 11 dB and within ±40 dB.</summary>
    public static Lanes Ratio(Lanes power, Lanes other) =>
        Vector.Log(Vector.Clamp(power / (other + new Lanes(Silence.Power)), new Lanes(1e-4f), new Lanes(1e4f))) * 0.4f;
}
