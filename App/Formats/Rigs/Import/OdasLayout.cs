using System.Globalization;
using System.Text.RegularExpressions;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Rigs.Import;

/// <summary>An ODAS configuration, whose microphones are <c>mics = ({ mu = (x, y, z); … }, …)</c> in metres.</summary>
internal static partial class OdasLayout
{
    // Linear time whatever the text.
    private const RegexOptions Options =
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.NonBacktracking;

    /// <summary>Removes libconfig's three kinds of comment, and empties its strings, which may look like one.</summary>
    public static string WithoutComments(string text) =>
        CommentOrString().Replace(text, match => match.Value[0] == '"' ? "\"\"" : " ");

    public static bool Recognises(string bare) => Microphones().IsMatch(bare);

    /// <param name="bare">The text <see cref="WithoutComments"/>.</param>
    /// <param name="source">The file's name, for messages.</param>
    public static ImportedLayout Parse(string bare, string source)
    {
        var points = new List<Position>();
        foreach (string microphone in Groups(bare, Microphones().Match(bare), source))
        {
            string list = Mean().Match(microphone).Groups[1].Value;
            points.Add(list.Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(Quantity.Parse).ToArray() is [(var x, ""), (var y, ""), (var z, "")]
                ? new Position(x, y, z)
                : throw new InvalidInputException($"In '{source}', microphone {points.Count + 1} has the position "
                    + $"{Spelling.Quote(list.Trim())}; write mu = (x, y, z) in metres."));
        }

        int[] map = [.. Map().Match(bare).Groups[1].Value.Split(',')
            .Select(channel => int.TryParse(channel, CultureInfo.InvariantCulture, out int number) ? number : 0)];
        return new(source, "ODAS configuration", points)
        {
            Unit = LengthUnit.Metres,
            Notes = ["The axes are taken as x front, y left and z up.", .. ChannelNote.Of(map)],
        };
    }

    /// <summary>The text of each { } in the list that <paramref name="opening"/> begins.</summary>
    private static IEnumerable<string> Groups(string text, Match opening, string source)
    {
        for (int at = opening.Index + opening.Length, depth = 0, start = at; at < text.Length; at++)
        {
            if (text[at] is '(' or '[' or '{' && depth++ == 0)
            {
                start = at;
            }
            else if (text[at] is ')' or ']' or '}' && --depth <= 0)
            {
                if (depth < 0)
                {
                    yield break;
                }

                yield return text[start..at];
            }
        }

        throw new InvalidInputException($"In '{source}', the list of mics never ends; check its brackets.");
    }

    [GeneratedRegex(@"""([^""\\\n]|\\.)*""|(#|//)[^\n]*|/\*[\s\S]*?(\*/|\z)", Options)]
    private static partial Regex CommentOrString();

    [GeneratedRegex(@"\bmics\s*[=:]\s*\(", Options)]
    private static partial Regex Microphones();

    [GeneratedRegex(@"\bmu\s*[=:]\s*[(\[]([^)\]]*)", Options)]
    private static partial Regex Mean();

    [GeneratedRegex(@"\bmap\s*[=:]\s*[(\[]([^)\]]*)", Options)]
    private static partial Regex Map();
}
