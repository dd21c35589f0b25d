using System.Collections.Immutable;
using RealtimeEncoder.Dsp.Spherical;
using static System.FormattableString;

namespace RealtimeEncoder.Dsp.Rigs;

/// <summary>What the microphones are mounted on.</summary>
public enum Boundary
{
    /// <summary>A frame that sound passes through.</summary>
    Open,

    /// <summary>A hard sphere centred on the origin, whose radius is the microphones' mean distance.</summary>
    Rigid,
}

/// <summary>Omnidirectional microphones around the Ambisonic origin. A rig that exists is valid.</summary>
public sealed class Rig
{
    internal const double DefaultMaxGainDb = 20;
    internal const double HighestMaxGainDb = 60;
    internal const int MaxMicrophones = 64;
    internal const double MaxRadiusMetres = 1;
    internal const double MinSpacingMetres = 0.001;

    /// <summary>How far a microphone may be off a rigid sphere, as a share of the radius.</summary>
    internal const double SphereTolerance = 0.1;

    /// <summary>Checks and stores a layout.</summary>
    /// <param name="name">What people call the rig.</param>
    /// <param name="boundary">What the microphones are mounted on.</param>
    /// <param name="microphones">Their positions, in the order of their channels.</param>
    /// <param name="maxGainDb">How far noise and microphone mismatch may be amplified.</param>
    /// <exception cref="InvalidInputException">No such rig can be built or encoded.</exception>
    public Rig(string name, Boundary boundary, IEnumerable<Position> microphones, double maxGainDb = DefaultMaxGainDb)
    {
        (Name, Boundary, MaxGainDb) = (name, boundary, maxGainDb);
        Microphones = [.. microphones];
        Require(Microphones.Length is >= 2 and <= MaxMicrophones,
            $"The rig has {Microphones.Length} microphones; list between 2 and {MaxMicrophones}.");
        Require(maxGainDb is >= 0 and <= HighestMaxGainDb,
            $"The rig's maxGainDb is {maxGainDb}; choose a value from 0 to {HighestMaxGainDb}.");
        MeanRadiusMetres = Microphones.Average(microphone => microphone.Length);
        for (int index = 0; index < Microphones.Length; index++)
        {
            CheckPlace(index);
        }

        if (boundary == Boundary.Rigid)
        {
            CheckSphere();
        }
    }

    /// <summary>What people call the rig.</summary>
    public string Name { get; }

    /// <summary>What the microphones are mounted on.</summary>
    public Boundary Boundary { get; }

    /// <summary>How far noise and microphone mismatch may be amplified.</summary>
    public double MaxGainDb { get; }

    /// <summary>The positions, in the order of their channels.</summary>
    public ImmutableArray<Position> Microphones { get; }

    /// <summary>The mean distance from the origin: the radius of a rigid sphere.</summary>
    internal double MeanRadiusMetres { get; }

    /// <summary>The diagonal loading λ that holds a filter's gain, at most 1 / (2√λ), to the limit.</summary>
    internal double Loading => Math.Pow(10, -MaxGainDb / 10) / 4;

    private static void Require(bool condition, FormattableString message)
    {
        if (!condition)
        {
            throw new InvalidInputException(Invariant(message));
        }
    }

    private void CheckPlace(int index)
    {
        double metres = Microphones[index].Length;
        Require(double.IsFinite(metres), $"Microphone {index + 1} has no finite position; give x, y and z in metres.");
        Require(metres <= MaxRadiusMetres,
            $"Microphone {index + 1} is {metres:G4} m out, past the limit of {MaxRadiusMetres} m; give metres.");
        for (int other = 0; other < index; other++)
        {
            Require((Microphones[index] - Microphones[other]).Length >= MinSpacingMetres,
                $"Microphones {other + 1} and {index + 1} are less than 1 mm apart; give each its own position.");
        }
    }

    private void CheckSphere()
    {
        Position worst = Microphones.MaxBy(microphone => Math.Abs(microphone.Length - MeanRadiusMetres));
        if (Math.Abs(worst.Length - MeanRadiusMetres) > SphereTolerance * MeanRadiusMetres)
        {
            throw new InvalidInputException(
                Invariant($"Microphone {Microphones.IndexOf(worst) + 1} is {worst.Length * 100:0.#} cm from the ")
                + Invariant($"centre, off the rigid sphere of {MeanRadiusMetres * 100:0.#} cm; ")
                + "measure from the sphere's centre, or set the boundary to open.");
        }
    }
}
