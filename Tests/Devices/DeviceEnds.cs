using RealtimeEncoder.Devices;

namespace RealtimeEncoder.Tests.Devices;

internal static class DeviceEnds
{
    public static DeviceEndReason WaitForEnd(this IAudioDevice device)
    {
        Eventually.True(() => device.Ended.IsCompleted);
        return device.Ended.Result.Reason;
    }
}
