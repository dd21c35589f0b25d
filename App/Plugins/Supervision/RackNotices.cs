using System.Collections.Concurrent;

namespace RealtimeEncoder.Plugins.Supervision;

/// <summary>Tells the user of each problem once. Any thread but the audio thread.</summary>
internal sealed class RackNotices(Action<PluginNotice>? notify)
{
    private readonly ConcurrentDictionary<int, string?> _told = [];
    private readonly ConcurrentDictionary<string, bool> _warned = [];

    public void Warn(string message) => notify?.Invoke(new PluginNotice(message, InsertPoint.Bus, IsFailure: false));

    public void Update(PluginSlot slot)
    {
        string? message = slot.Problem ?? Advice(slot);
        if (message is not null && message != _told.GetValueOrDefault(slot.Id))
        {
            notify?.Invoke(new PluginNotice(message, slot.Insert, slot.Status == SlotStatus.Failed));
        }

        _told[slot.Id] = message;
    }

    public void WarnOnce(string message)
    {
        if (_warned.TryAdd(message, true))
        {
            Warn(message);
        }
    }

    /// <summary>A VST2 decoder with 64 outputs takes the bus like any effect, and leaves two channels of it.</summary>
    private static string? Advice(PluginSlot slot) =>
        slot.Insert != InsertPoint.Binaural && slot.Name.Contains("binaural", StringComparison.OrdinalIgnoreCase)
            ? $"The plug-in {slot.Name} looks like a binaural decoder, but its output is being taken for Ambisonics; "
                + "set its \"insert\" to \"binaural\"."
            : null;
}
