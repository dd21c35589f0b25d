using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>Stands in for a rig of unknown shape, so that its inputs can be opened for measuring.</summary>
public static class UnmeasuredRig
{
    public const string Warning =
        "These positions only stand in until the rig has been measured with claps; a take would point the wrong way.";

    private const string Description = "Stands in for a rig that has not been measured yet.";
    private const double RadiusMetres = 0.05;

    public static RigDocument Of(int microphones) => new(new Rig(
        "Not measured yet",
        Boundary.Open,
        SphereGrid.Fibonacci(microphones).Select(direction => direction.At(RadiusMetres))))
    {
        Description = Description,
    };

    public static bool Describes(string? description) => description == Description;
}
