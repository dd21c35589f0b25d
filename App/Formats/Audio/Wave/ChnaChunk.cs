using System.Globalization;
using System.Text;

namespace RealtimeEncoder.Formats.Audio.Wave;

/// <summary>
/// The chunk that ties a file's tracks to the Audio Definition Model (ITU-R BS.2088). The common definitions of ITU-R
/// BS.2094 number the Ambisonic track formats AT_0004nnxx, where nn is the normalisation and xx the ACN plus one.
/// </summary>
internal static class ChnaChunk
{
    private const int HeaderBytes = 4, EntryBytes = 40, TrackFormatOffset = 14;

    /// <summary>
    /// Names the tracks that it declares Ambisonic, and gives their convention. Null if there are none.
    /// </summary>
    /// <param name="names">The names so far, if any.</param>
    /// <param name="doubt">Is told what may be wrong, as the rest of a sentence that begins with the file.</param>
    public static (AmbisonicConvention Convention, string[] Names)? Read(
        ReadOnlySpan<byte> body, IReadOnlyList<string> names, int channels, Action<string> doubt)
    {
        SortedDictionary<int, int> acns = [];
        AmbisonicConvention? convention = null;
        for (int at = HeaderBytes; at + EntryBytes <= body.Length; at += EntryBytes)
        {
            int channel = BitConverter.ToUInt16(body[at..]) - 1;
            string format = Encoding.ASCII.GetString(body.Slice(at + TrackFormatOffset, "AT_0004nnxx".Length));
            if (channel >= 0 && channel < channels && format.StartsWith("AT_0004", StringComparison.Ordinal)
                && int.TryParse(format[^4..], NumberStyles.HexNumber, CultureInfo.InvariantCulture, out int id)
                && Math.DivRem(id, 256) is ( <= 2 and var normalisation, > 0 and var number))
            {
                convention = normalisation switch
                {
                    0 => AmbisonicConvention.AmbiX,
                    1 => AmbisonicConvention.N3D,
                    _ => AmbisonicConvention.FuMa,
                };
                acns[channel] = number - 1;
            }
        }

        // FuMa files are hardly ever in the order of the ACN, and writers that count up through a pack ignore it.
        if (convention == AmbisonicConvention.FuMa && acns.Count is 4 or 9 or 16
            && acns.Values.SequenceEqual(Enumerable.Range(0, acns.Count)))
        {
            int[] tracks = [.. acns.Keys];
            acns = new(tracks.Index().ToDictionary(track => track.Item, track => FuMa.AcnOf(track.Index)));
            doubt("is read as FuMa in the usual order, W X Y Z, though its ADM numbers stand for W Y Z X; if they are "
                + $"right, {FrontEnd.Says("give --inputs", "import it with 'Microphones' set to")} "
                + $"{string.Join(',', acns.Values.Select(acn => tracks[acn] + 1))}.");
        }

        return convention is null ? null : (convention.Value, [.. Enumerable.Range(0, channels).Select(channel =>
            acns.TryGetValue(channel, out int acn) ? $"ACN{acn}" : names.ElementAtOrDefault(channel) ?? "")]);
    }
}
