using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Arrays;

/// <summary>A microphone's response to one direction, without its dependence on frequency.</summary>
/// <param name="DelaySeconds">After the wave passes the origin.</param>
internal readonly record struct Ray(double DelaySeconds, double Gain);

/// <summary>The steering vectors of a fixed list of directions, at any frequency.</summary>
/// <param name="responses">Receives one channel for each microphone, with the directions in place of bins.</param>
internal delegate void ArrayManifold(double frequencyHz, SpectralFrame responses);

/// <summary>
/// How a rig hears a plane wave whose pressure at the origin is 1, for a forward transform of exp(−iωt). Filter design,
/// the network's features, the echo tracker and the simulation all ask here. Any thread may use it.
/// </summary>
internal interface IArrayResponse
{
    int Microphones { get; }

    /// <summary>Whether <see cref="RayOf"/> is the whole response, as it is with no body in the way.</summary>
    bool IsFreeField { get; }

    /// <summary>Smooth over directions. Does not allocate.</summary>
    Ray RayOf(int microphone, Direction source);

    ArrayManifold Towards(IReadOnlyList<Direction> sources);

    /// <summary>The statistics of a diffuse field in closed form, or null where there is none.</summary>
    DiffuseField? ExactDiffuseField(double frequencyHz);
}

internal static class ArrayResponses
{
    private static readonly ConditionalWeakTable<Rig, IArrayResponse> Known = [];

    /// <summary>The rig's response, which is worked out once.</summary>
    public static IArrayResponse Response(this Rig rig) => Known.GetValue(rig, Create);

    private static IArrayResponse Create(Rig rig) =>
        rig.Responses is { } measured ? new MeasuredArray(measured, new OpenArray(rig.Microphones))
        : rig.Boundary == Boundary.Rigid ? new BaffledArray(rig)
        : new OpenArray(rig.Microphones, rig.Patterns);
}
