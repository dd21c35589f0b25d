namespace RealtimeEncoder.Inference;

/// <summary>
/// After how many turns a <see cref="SteeringNetwork"/> repeats each part of its work. It has a turn in every frame of
/// 16 ms that is not late.
/// </summary>
/// <param name="Scene">The network describes the scene.</param>
/// <param name="Filters">The short filters are designed, unless that is urgent.</param>
/// <param name="Draw">The sampler draws.</param>
/// <param name="Measure">The echo tracker takes in the last 192 ms.</param>
/// <param name="Echoes">The echoes' filters are designed.</param>
/// <param name="Treble">The short filters are designed while the treble rises.</param>
internal readonly record struct Pace(int Scene, int Filters, int Draw, int Measure, int Echoes, int Treble = 1)
{
    /// <summary>
    /// With more microphones than this, each turn is costly and the rig resolves most of the scene itself, so the pace
    /// is halved.
    /// </summary>
    private const int MostMicrophonesAtFullPace = 12;

    /// <summary>While a source moves or wind blows, and as a new sound begins.</summary>
    public static Pace Hurried { get; } = new(Scene: 2, Filters: 2, Draw: 16, Measure: 2, Echoes: 16);

    /// <summary>While a new scene is being learnt.</summary>
    public static Pace Learning { get; } = new(Scene: 4, Filters: 4, Draw: 16, Measure: 1, Echoes: 12);

    /// <summary>
    /// Once it has stood still for a while, and a faster pace gains little.
    /// </summary>
    public static Pace Settled { get; } = new(Scene: 6, Filters: 12, Draw: 32, Measure: 6, Echoes: 32);

    /// <summary>This pace, slowed for a large rig and under overload.</summary>
    public Pace For(int microphones, LoadShedding shed)
    {
        int slower = shed switch { LoadShedding.QuarterRate => 4, >= LoadShedding.HalfRate => 2, _ => 1 };
        (int forRig, int treble) = microphones > MostMicrophonesAtFullPace ? (2, 3) : (1, Treble);
        slower *= forRig;
        return new(
            Scene * slower, Filters * slower, Draw * slower * (shed >= LoadShedding.Sampler ? 4 : 1),
            shed >= LoadShedding.Echoes ? 2 * forRig * Settled.Measure : Measure * slower, Echoes * slower,
            shed > LoadShedding.None ? int.MaxValue : treble);
    }
}
