using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live.Sources;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;

namespace RealtimeEncoder.Engine.Live;

/// <summary>The three things outside a session that can fail it. Tests put failing ones in their place.</summary>
internal sealed record SessionServices
{
    public Func<SessionSettings, IAudioDevice> OpenDevice { get; init; } = SessionDevices.Open;

    public NetworkLoader LoadNetwork { get; init; } = EncoderBank.LoadModel;

    public Disk Disk { get; init; } = new();
}
