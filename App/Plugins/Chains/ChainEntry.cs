namespace RealtimeEncoder.Plugins.Chains;

/// <summary>One plug-in of a chain file.</summary>
/// <param name="Path">As the file has it: absolute, relative to the file, or a name in the standard folders.</param>
internal sealed record ChainEntry(string Path)
{
    /// <summary>Which plug-in, in a file that holds several.</summary>
    public string? Name { get; init; }

    public InsertPoint Insert { get; init; }

    public bool Bypassed { get; init; }

    /// <summary>Applied in order, after <see cref="State"/>.</summary>
    public IReadOnlyList<ParameterSetting> Parameters { get; init; } = [];

    public byte[]? State { get; init; }

    /// <summary>Keys that this release does not know, with their JSON, which are written back as they came.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Extras { get; init; } = [];
}

/// <param name="Key">The parameter's name, or its index from 0.</param>
/// <param name="Value">From 0 to 1.</param>
internal sealed record ParameterSetting(string Key, float Value);
