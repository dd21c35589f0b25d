using System.Collections.Immutable;
using RealtimeEncoder.Dsp.Spherical;
using static System.FormattableString;
using static RealtimeEncoder.Dsp.InvalidInputException;

namespace RealtimeEncoder.Dsp.Rigs;

/// <summary>What the microphones are mounted on.</summary>
public enum Boundary
{
    /// <summary>A frame that sound passes through.</summary>
    Open,

    /// <summary>
    /// A hard sphere centred on the origin. Unless its radius is given, that is the microphones' mean distance.
    /// </summary>
    Rigid,
}

/// <summary>
/// Microphones around the Ambisonic origin: omnidirectional, unless they are given patterns or measured responses. A
/// rig that exists is valid.
/// </summary>
public sealed class Rig
{
    internal const double DefaultMaxGainDb = 20;
    internal const double HighestMaxGainDb = 60;
    internal const int MaxMicrophones = 64;
    internal const double MaxRadiusMetres = 1;
    internal const double MinSpacingMetres = 0.001;

    /// <summary>How far a microphone may be off a rigid sphere, as a share of the radius.</summary>
    private const double SphereTolerance = 0.1;

    /// <summary>Checks and stores a layout.</summary>
    /// <param name="name">What people call the rig.</param>
    /// <param name="boundary">What the microphones are mounted on.</param>
    /// <param name="microphones">Their positions, in the order of their channels.</param>
    /// <param name="maxGainDb">How far noise and microphone mismatch may be amplified.</param>
    /// <exception cref="InvalidInputException">No such rig can be built or encoded.</exception>
    public Rig(string name, Boundary boundary, IEnumerable<Position> microphones, double maxGainDb = DefaultMaxGainDb)
        : this(name, boundary, microphones, maxGainDb, null, null, null)
    {
    }

    /// <param name="sphereRadiusMetres">Of a rigid boundary, if the microphones need not lie on it.</param>
    /// <param name="patterns">One for each microphone, or null for omnis.</param>
    /// <param name="responses">Take the place of boundary and patterns.</param>
    internal Rig(
        string name, Boundary boundary, IEnumerable<Position> microphones, double maxGainDb,
        double? sphereRadiusMetres, IEnumerable<PolarPattern>? patterns, MeasuredResponses? responses)
    {
        (Name, Boundary, MaxGainDb) = (name, boundary, maxGainDb);
        (Microphones, SphereRadiusMetres, Responses) = ([.. microphones], sphereRadiusMetres, responses);
        Patterns = [.. patterns ?? new PolarPattern[Microphones.Length]];
        Require(Microphones.Length is >= 2 and <= MaxMicrophones,
            $"The rig has {Microphones.Length} microphones; list between 2 and {MaxMicrophones}.");
        Require(maxGainDb is >= 0 and <= HighestMaxGainDb,
            $"The rig's gain limit is {maxGainDb} dB; choose a value from 0 to {HighestMaxGainDb}.");
        Require(Patterns.Length == Microphones.Length,
            $"The rig has {Microphones.Length} microphones and {Patterns.Length} patterns; give one for each.");
        Require((responses?.Microphones ?? Microphones.Length) == Microphones.Length,
            $"The rig has {Microphones.Length} microphones and responses for {responses?.Microphones}; match them.");
        MeanRadiusMetres = Microphones.Average(microphone => microphone.Length);
        for (int index = 0; index < Microphones.Length; index++)
        {
            CheckPattern(index);
            CheckPlace(index);
        }

        if (sphereRadiusMetres is { } radiusMetres)
        {
            CheckOutsideSphere(radiusMetres);
        }
        else if (IsFlush && responses is null)
        {
            CheckOnSphere();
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

    /// <summary>Each microphone's pattern.</summary>
    public ImmutableArray<PolarPattern> Patterns { get; }

    /// <summary>The rigid sphere's radius, if it was given. The microphones may then stand off its surface.</summary>
    public double? SphereRadiusMetres { get; }

    /// <summary>If present, these take the place of boundary and patterns, and the positions are approximate.</summary>
    public MeasuredResponses? Responses { get; }

    /// <summary>The microphones' mean distance from the origin.</summary>
    internal double MeanRadiusMetres { get; }

    /// <summary>The rigid sphere's radius, given or not, and 0 for an open rig.</summary>
    internal double BaffleRadiusMetres => Boundary == Boundary.Rigid ? SphereRadiusMetres ?? MeanRadiusMetres : 0;

    /// <summary>Whether the microphones lie on a rigid sphere, whose radius follows from their positions.</summary>
    internal bool IsFlush => Boundary == Boundary.Rigid && SphereRadiusMetres is null;

    internal bool IsDirectional => Patterns.Any(pattern => pattern.IsDirectional);

    /// <summary>The diagonal loading λ that holds a filter's gain, at most 1 / (2√λ), to the limit.</summary>
    internal double Loading => Math.Pow(10, -MaxGainDb / 10) / 4;

    /// <summary>Microphones on or round a rigid sphere at the origin, such as a head.</summary>
    /// <param name="name">What people call the rig.</param>
    /// <param name="radiusMetres">The sphere's radius.</param>
    /// <param name="microphones">Their positions, in the order of their channels.</param>
    /// <param name="maxGainDb">How far noise and microphone mismatch may be amplified.</param>
    /// <exception cref="InvalidInputException">No such rig can be built or encoded.</exception>
    public static Rig AroundSphere(
        string name, double radiusMetres, IEnumerable<Position> microphones, double maxGainDb = DefaultMaxGainDb) =>
        new(name, Boundary.Rigid, microphones, maxGainDb, radiusMetres, null, null);

    /// <summary>This rig with directional capsules.</summary>
    /// <param name="patterns">One for each microphone.</param>
    /// <exception cref="InvalidInputException">Their number or a value is wrong.</exception>
    public Rig WithPatterns(IEnumerable<PolarPattern> patterns) =>
        new(Name, Boundary, Microphones, MaxGainDb, SphereRadiusMetres, patterns, Responses);

    /// <summary>This rig as it was measured.</summary>
    /// <param name="responses">For as many microphones as the rig has.</param>
    /// <exception cref="InvalidInputException">They are for another number of microphones.</exception>
    public Rig WithResponses(MeasuredResponses responses) =>
        new(Name, Boundary, Microphones, MaxGainDb, SphereRadiusMetres, Patterns, responses);

    internal Rig WithPositions(IEnumerable<Position> microphones) =>
        new(Name, Boundary, microphones, MaxGainDb, SphereRadiusMetres, Patterns, Responses);

    internal Rig Turned(Rotation rotation) => new(
        Name, Boundary, Microphones.Select(rotation.Apply), MaxGainDb, SphereRadiusMetres,
        Patterns.Select(pattern => pattern.Turned(rotation)), Responses?.Turned(rotation));

    /// <summary>Some of the microphones, counted from 0, in a new order.</summary>
    internal Rig Select(IReadOnlyList<int> microphones) => new(
        Name, Boundary, microphones.Select(index => Microphones[index]), MaxGainDb, SphereRadiusMetres,
        microphones.Select(index => Patterns[index]), Responses?.Select(microphones));

    private void CheckPlace(int index)
    {
        double metres = Microphones[index].Length;
        Require(double.IsFinite(metres), $"Microphone {index + 1} has no finite position; give x, y and z in metres.");
        Require(metres <= MaxRadiusMetres,
            $"Microphone {index + 1} is {metres:G4} m out, past the limit of {MaxRadiusMetres} m; give metres.");
        for (int other = 0; other < index; other++)
        {
            bool differ = Responses is not null || (Patterns[index] != Patterns[other]
                && (Patterns[index].IsDirectional || Patterns[other].IsDirectional));
            Require(differ || (Microphones[index] - Microphones[other]).Length >= MinSpacingMetres,
                $"Microphones {other + 1} and {index + 1} are less than 1 mm apart; give each its own position.");
        }
    }

    private void CheckPattern(int index)
    {
        (double gradient, double azimuth, double elevation) = Patterns[index];
        Require(gradient is >= 0 and <= 1,
            $"Microphone {index + 1} has the pattern {gradient}; choose from 0 (omni) to 1 (figure of eight).");
        Require(Math.Abs(azimuth) <= 360 && Math.Abs(elevation) <= 90,
            $"Microphone {index + 1} points to {azimuth}°, {elevation}°; give ±360° of azimuth and ±90° of elevation.");
    }

    private void CheckOutsideSphere(double radiusMetres)
    {
        Require(Boundary == Boundary.Rigid, $"The rig has a sphere's radius but is open; set the boundary to rigid.");
        Require(radiusMetres is >= MinSpacingMetres and <= MaxRadiusMetres,
            $"The sphere's radius is {radiusMetres} m; give from {MinSpacingMetres} to {MaxRadiusMetres} m.");
        Position innermost = Microphones.MinBy(microphone => microphone.Length);
        if (Responses is null && innermost.Length < (1 - SphereTolerance) * radiusMetres)
        {
            throw new InvalidInputException(
                Invariant($"Microphone {Microphones.IndexOf(innermost) + 1} is {innermost.Length * 100:0.#} cm from ")
                + Invariant($"the centre, inside the rigid sphere of {radiusMetres * 100:0.#} cm; ")
                + "measure from the sphere's centre, or correct its radius.");
        }
    }

    private void CheckOnSphere()
    {
        Position worst = Microphones.MaxBy(microphone => Math.Abs(microphone.Length - MeanRadiusMetres));
        if (Math.Abs(worst.Length - MeanRadiusMetres) > SphereTolerance * MeanRadiusMetres)
        {
            throw new InvalidInputException(
                Invariant($"Microphone {Microphones.IndexOf(worst) + 1} is {worst.Length * 100:0.#} cm from the ")
                + Invariant($"centre, off the rigid sphere of {MeanRadiusMetres * 100:0.#} cm; ")
                + "measure from the sphere's centre, give the sphere's radius, or set the boundary to open.");
        }
    }
}
