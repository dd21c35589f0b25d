namespace RealtimeEncoder.Inference.Compute;

/// <param name="IsPreferred">Windows ranks it first for performance.</param>
internal sealed record GraphicsAdapter(string Name, bool IsDiscrete, bool IsPreferred)
{
    /// <summary>
    /// The adapter that WebGPU gets when it asks for high performance. The provider ignores the device that it is
    /// given and does not say which it took, so where the system's choice is open, no single one is named.
    /// </summary>
    public static string NameOfFastest(IReadOnlyList<GraphicsAdapter> adapters)
    {
        string[] Names(Func<GraphicsAdapter, bool> fits) =>
            [.. adapters.Where(fits).Select(one => one.Name).Distinct()];
        string[][] choices = [Names(one => one.IsPreferred), Names(one => one.IsDiscrete), Names(_ => true)];
        return choices.FirstOrDefault(names => names.Length > 0) switch
        {
            null => "a software adapter",
            [var only] => only,
            var several => $"the system's choice of {string.Join(" and ", several)}",
        };
    }
}
