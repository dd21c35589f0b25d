using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Offline;

/// <summary>Opens recorded microphones as one reader, with one channel for each microphone of a rig.</summary>
public static class MicrophoneFiles
{
    /// <param name="inputs">The channel of each microphone, from 1. Null if there must be no other channels.</param>
    public static AudioReader Open(IReadOnlyList<string> paths, IReadOnlyList<int>? inputs, int microphones)
    {
        var reader = AudioReader.Open(paths);
        try
        {
            string name = paths.Count == 1 ? paths[0] : $"{paths[0]} to {Path.GetFileName(paths[^1])}";
            if (reader.IsFuMa)
            {
                throw new InvalidInputException(
                    $"'{name}' is Ambisonics already; give a recording of the microphones.");
            }

            if (reader.Channels < microphones || (inputs is null && reader.Channels > microphones))
            {
                string remedy = reader.Channels < microphones
                    ? "give a recording with a channel for each"
                    : $"say which they are, as in --inputs {string.Join(',', Enumerable.Range(1, microphones))}";
                throw new InvalidInputException(
                    $"'{name}' has {reader.Channels} channel{(reader.Channels == 1 ? "" : "s")}, " +
                    $"but the rig has {microphones} microphones; {remedy}.");
            }

            if (inputs is null)
            {
                return reader;
            }

            CheckCount(inputs, microphones);
            ChannelList.Check(inputs, "input", name, reader.Channels);
            return reader.Select([.. inputs.Select(channel => channel - 1)]);
        }
        catch
        {
            reader.Dispose();
            throw;
        }
    }

    public static void CheckCount(IReadOnlyList<int> inputs, int microphones)
    {
        if (inputs.Count != microphones)
        {
            throw new InvalidInputException(
                $"{inputs.Count} inputs are listed for a rig of {microphones} microphones; list one for each.");
        }
    }
}
