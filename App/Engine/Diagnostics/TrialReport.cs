using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Engine.Diagnostics;

/// <summary>The outcome of a <see cref="DeviceTrial"/>. It holds no audio, and names no folder or user.</summary>
/// <param name="Findings">The last two are the suggested buffer size and the verdict.</param>
public sealed record TrialReport(IReadOnlyList<Finding> Findings, bool Passed)
{
    /// <summary>Writes it as text, with what <c>doctor</c> says of the computer, to go with a bug report.</summary>
    public void Save(string path, bool force) => OutputFile.WriteText(
        path,
        string.Concat(Checkup.Computer().Concat(Findings)
            .Select(finding => $"{finding.Topic,-14}{finding.Text}\n")
            .Prepend($"{Software.NameAndVersion}, device trial\n\n")),
        force);
}

/// <param name="Load">The share of real time that the neural path takes.</param>
/// <param name="SlowFrame">The 99th percentile.</param>
internal sealed record ProviderLoad(string Name, double Load, TimeSpan SlowFrame, string? Failure = null);

/// <param name="Timing">Null if the device delivered too little to tell.</param>
internal sealed record TrialMeasurements(
    SessionStatus Status, CallbackTiming? Timing, IReadOnlyList<(int Channel, InputLevels Levels)> Inputs)
{
    public bool WasInterrupted { get; init; }

    public IReadOnlyList<ProviderLoad> Providers { get; init; } = [];

    /// <summary>The session's warnings and errors.</summary>
    public IReadOnlyList<string> Notices { get; init; } = [];

    /// <summary>The files and folders that were used, which the report must not name.</summary>
    public IReadOnlyList<string> Paths { get; init; } = [];
}
