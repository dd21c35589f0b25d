using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Devices;

/// <summary>Finds a device by its name, or by a part that no other name has. Case does not matter.</summary>
internal static class DeviceNames
{
    public static string[] Matching(IReadOnlyList<string> names, string typed)
    {
        string text = typed.Trim();
        return names.FirstOrDefault(name => name.Trim().Equals(text, StringComparison.OrdinalIgnoreCase)) is { } exact
            ? [exact]
            : [.. names.Where(name => name.Contains(text, StringComparison.OrdinalIgnoreCase))];
    }

    /// <param name="kind">What the names are, such as "ASIO driver".</param>
    /// <exception cref="InvalidInputException">No name fits, or several do.</exception>
    public static string Single(IReadOnlyList<string> names, string typed, string kind) => Matching(names, typed) switch
    {
        [string name] => name,
        [] => throw new InvalidInputException($"There is no {kind} '{typed}'; plug it in, or choose {Either(names)}."),
        var several => throw new InvalidInputException(
            $"'{typed}' fits more than one {kind}; choose {Either(several)}."),
    };

    public static string Either(IEnumerable<string> names) => string.Join(" or ", names.Select(name => $"'{name}'"));
}
