namespace RealtimeEncoder.Engine.Diagnostics;

/// <summary>The result of one check, with the remedy if something is amiss.</summary>
/// <param name="IsFault">The installation is broken, and does not merely lack something optional.</param>
public sealed record Finding(string Topic, string Text, bool IsFault = false);
