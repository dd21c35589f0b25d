namespace RealtimeEncoder.Plugins.Supervision;

/// <summary>A plug-in host has died, or has been ended because it hung.</summary>
internal sealed class HostLostException(bool isHang)
    : Exception(isHang ? "The plug-in host hung." : "The plug-in host crashed.")
{
    public bool IsHang => isHang;
}
