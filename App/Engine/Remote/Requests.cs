using System.Text.Json.Serialization;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Plugins;

namespace RealtimeEncoder.Engine.Remote;

/// <summary>Something that a window asks of the engine. Requests run in the order in which they were sent.</summary>
internal abstract record Request : Message
{
    public long Id { get; init; }
}

/// <summary>A request whose <see cref="Reply"/> holds a <typeparamref name="T"/>.</summary>
internal abstract record Request<T> : Request;

/// <summary>Marks a request that may take seconds. It runs beside the others, so the transport never waits.</summary>
internal interface ISlowRequest;

// The session.

/// <summary>Opens a session, or changes the one that is open. If that fails, the old settings hold.</summary>
internal sealed record Configure(SessionSettings Settings) : Request;

internal sealed record StartTake : Request;

internal sealed record StopTake : Request;

internal sealed record AddMarker : Request;

internal sealed record ClearClips : Request;

internal sealed record Recentre : Request;

internal sealed record Play(string Path, double FromSeconds) : Request;

internal sealed record StopPlayback : Request;

/// <summary>Ends the progress of an earlier slow request.</summary>
internal sealed record Cancel(long RequestId) : Request;

// Setting up. None of these is allowed during a take.

internal sealed record CloseDevice : Request;

internal sealed record ListDevices : Request<DeviceListing[]>, ISlowRequest;

internal sealed record ShowControlPanel : Request<bool>, ISlowRequest;

/// <summary>Closes the session and listens to the device's inputs, for <see cref="InputTapped"/>.</summary>
internal sealed record ProbeInputs(SessionSettings Settings, int Channels) : Request;

internal sealed record Calibrate(double Seconds) : Request<CalibrationOutcome>, ISlowRequest;

/// <param name="Corrected">Null if a fault has to be mended first.</param>
internal sealed record CalibrationOutcome(
    IReadOnlyList<Finding> Findings,
    [property: JsonConverter(typeof(RigJsonConverter))] RigDocument? Corrected);

// The plug-in rack.

internal sealed record AddPlugin(string Path, string? Name, InsertPoint Insert) : Request<int>, ISlowRequest;

internal sealed record RemovePlugin(int Slot) : Request, ISlowRequest;

internal sealed record MovePlugin(int Slot, int Index) : Request, ISlowRequest;

internal sealed record BypassPlugin(int Slot, bool Bypassed) : Request, ISlowRequest;

internal sealed record RetryPlugin(int Slot) : Request, ISlowRequest;

internal sealed record ShowPluginEditor(int Slot) : Request, ISlowRequest;

internal sealed record ListParameters(int Slot) : Request<PluginParameter[]>, ISlowRequest;

internal sealed record SetParameter(int Slot, int Index, float Value) : Request<PluginParameter>, ISlowRequest;

internal sealed record SaveChain(string Path) : Request, ISlowRequest;
