using System.Collections.Concurrent;

namespace RealtimeEncoder.Engine.Plugins.Supervision;

/// <summary>Tells the user of each problem once. Any thread but the audio thread.</summary>
internal sealed class RackNotices(Action<PluginNotice>? notify)
{
    private readonly ConcurrentDictionary<int, string?> _told = [];
    private readonly ConcurrentDictionary<InsertPoint, bool> _toldOfLateness = [];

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

    /// <summary>For when an insert has missed blocks although its host is alive.</summary>
    public void WarnOfLateness(InsertPoint insert)
    {
        if (_toldOfLateness.TryAdd(insert, true))
        {
            notify?.Invoke(new PluginNotice(
                $"The plug-ins on the {insert.ToString().ToLowerInvariant()} were late, and some sound went by without "
                + "them; use a longer buffer or fewer plug-ins.",
                insert,
                IsFailure: false));
        }
    }

    /// <summary>A VST2 decoder with 64 outputs takes the bus like any effect, and leaves two channels of it.</summary>
    private static string? Advice(PluginSlot slot) =>
        slot.Insert != InsertPoint.Binaural && slot.Name.Contains("binaural", StringComparison.OrdinalIgnoreCase)
            ? $"The plug-in {slot.Name} looks like a binaural decoder, but its output is being taken for Ambisonics; "
                + "set its \"insert\" to \"binaural\"."
            : null;
}
