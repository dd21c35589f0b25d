using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Hosting;

/// <summary>
/// Some plug-ins work out their latency only when they are activated, though a switch such as look-ahead changes it.
/// A restart interrupts the sound, so after a switch has moved, a twin shows whether one is needed. Main thread.
/// </summary>
internal sealed class SwitchWatch(PluginClass kind, InstanceGroup plugin, RackOptions options)
{
    /// <summary>Time for the change to reach the plug-in's state, and for the user's next one.</summary>
    private const int SettleMilliseconds = 200;

    private float[] _switches = Read(plugin.Leader);
    private long? _dueAt;

    /// <summary>Says that a parameter may have changed.</summary>
    public void Touch() => _dueAt = Environment.TickCount64 + SettleMilliseconds;

    /// <summary>Every tick: whether the plug-in would state another latency after a restart.</summary>
    public bool FindsNewLatency()
    {
        if (!(Environment.TickCount64 >= _dueAt))
        {
            return false;
        }

        (float[] before, _switches, _dueAt) = (_switches, Read(plugin.Leader), null);
        if (before.SequenceEqual(_switches))
        {
            return false;
        }

        try
        {
            using var twin = new InstanceGroup(kind, plugin.Wiring.Width, plugin.Wiring.Renders);
            twin.LoadState(plugin.Leader.SaveState());
            twin.Activate(options);
            return twin.Leader.LatencySamples != plugin.Leader.LatencySamples;
        }
        catch (InvalidInputException)
        {
            // It allows no second instance, so what it reports has to do.
            return false;
        }
    }

    private static float[] Read(IPlugin leader) =>
    [
        .. Enumerable.Range(0, leader.Parameters.Count)
            .Where(index => leader.Parameters[index] is { Steps: > 0, IsSettable: true })
            .Select(leader.GetParameter),
    ];
}
