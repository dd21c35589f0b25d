namespace RealtimeEncoder.Devices;

/// <summary>What one back end offers.</summary>
/// <param name="Problem">Why there are no devices, with the remedy.</param>
public sealed record DeviceListing(AudioBackend Backend, IReadOnlyList<DeviceInfo> Devices, string? Problem = null);

/// <summary>A device as it is now. <paramref name="Name"/> opens it as <see cref="DeviceRequest.Device"/>.</summary>
/// <param name="SampleRate">0 if the device does not say.</param>
public sealed record DeviceInfo(string Name, int Inputs, int Outputs, int SampleRate)
{
    /// <summary>0 if the device does not say.</summary>
    public int BlockFrames { get; init; }

    public bool IsDefault { get; init; }

    /// <summary>Why the device is installed but cannot be opened, with the remedy.</summary>
    public string? Problem { get; init; }
}
