namespace RealtimeEncoder.Inference.Compute;

/// <summary>Where the network really runs, and why there.</summary>
/// <param name="Provider">Never <see cref="ComputeChoice.Auto"/>.</param>
/// <param name="Reason">A clause for the user, such as "no GPU was found".</param>
public sealed record ComputeReport(ComputeChoice Provider, string Reason)
{
    /// <summary>The provider as the command line spells it, such as "webgpu".</summary>
    public string Name => Provider.Name();

    /// <summary>The name and the reason.</summary>
    public override string ToString() => $"{Name} ({Reason})";
}

internal static class ComputeNames
{
    private static readonly Dictionary<ComputeChoice, string> Names =
        Enum.GetValues<ComputeChoice>().ToDictionary(choice => choice, Spell);

    /// <summary>Allocates nothing, since every status of a running stream asks.</summary>
    public static string Name(this ComputeChoice choice) => Names.GetValueOrDefault(choice) ?? Spell(choice);

    private static string Spell(ComputeChoice choice) => choice.ToString().ToLowerInvariant();
}
