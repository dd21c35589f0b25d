namespace RealtimeEncoder.Devices;

/// <summary>Why a stream stopped, with a sentence for the user.</summary>
public sealed record DeviceEnd(DeviceEndReason Reason, string Message);

public enum DeviceEndReason
{
    /// <summary>The file has been played. Silent blocks follow until the device is disposed.</summary>
    InputEnded,

    /// <summary>The device's settings changed. It can be opened again at once, perhaps in another format.</summary>
    Reset,

    /// <summary>The device or its server is gone, and may come back.</summary>
    Lost,

    /// <summary>The callback threw, or the input could not be read. Opening the device again will not help.</summary>
    Failed,
}
