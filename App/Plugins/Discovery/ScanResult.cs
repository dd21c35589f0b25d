namespace RealtimeEncoder.Plugins.Discovery;

/// <summary>What a scan found in one file or bundle.</summary>
/// <param name="Problem">Why it is broken, as the end of a sentence about it. There are no plug-ins then.</param>
public sealed record ScanResult(string Path, IReadOnlyList<PluginDescription> Plugins, string? Problem)
{
    public string Format => PluginFiles.IsVst3(Path) ? "VST3" : "VST2";
}

/// <param name="Inputs">The channels of its main input before any negotiation.</param>
/// <param name="Layout">How it would be connected to the second-order bus, or null if it cannot be.</param>
/// <param name="Refusal">Why it cannot.</param>
public sealed record PluginDescription(
    string Name,
    string Vendor,
    int Inputs,
    int Outputs,
    string? Layout,
    string? Refusal,
    IReadOnlyList<ParameterDescription> Parameters);

/// <param name="Values">Every value of a list, or the two ends of a range.</param>
public sealed record ParameterDescription(
    int Index, string Name, ParameterValue Default, bool IsList, IReadOnlyList<ParameterValue> Values);

/// <summary>A value from 0 to 1, and what it means.</summary>
public sealed record ParameterValue(float Value, string Text);
