namespace RealtimeEncoder.Formats.Rigs.Import;

internal static class ChannelNote
{
    /// <summary>A rig does not store its inputs, so the user is told of any but the first in order.</summary>
    public static IEnumerable<string> Of(IReadOnlyList<int> channels) =>
        channels.Index().All(channel => channel.Item == channel.Index + 1) || channels.Contains(0)
            ? []
            : [$"The file puts the microphones on inputs {string.Join(',', channels)}; choose those when you record."];
}
