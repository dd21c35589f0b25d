using System.Net;
using System.Text.RegularExpressions;
using System.Xml;
using System.Xml.Linq;

namespace RealtimeEncoder.Formats.Text;

internal static partial class PlainXml
{
    /// <summary>Building and walking a deeper tree would take quadratic time and much stack.</summary>
    private const int MaxDepth = 64;

    private static readonly XmlReaderSettings Settings = new()
    {
        DtdProcessing = DtdProcessing.Ignore,
        CheckCharacters = false,
    };

    /// <summary>The root element. Document types are skipped, so nothing is fetched or expanded.</summary>
    /// <exception cref="XmlException">The text is not XML.</exception>
    public static XElement Parse(string text)
    {
        using (XmlReader scan = Open(text))
        {
            while (scan.Read())
            {
                if (scan.Depth > MaxDepth)
                {
                    throw new XmlException($"Elements are nested more than {MaxDepth} deep.");
                }
            }
        }

        using XmlReader reader = Open(text);
        return XElement.Load(reader);
    }

    /// <summary>
    /// The root element, or as much of it as can be made out. Recorders write users' text unescaped, use prefixes that
    /// they never declare, and cut the end off.
    /// </summary>
    public static XElement Salvage(string text)
    {
        try
        {
            return Parse(text);
        }
        catch (XmlException)
        {
            return ParseLoosely(text);
        }
    }

    /// <summary>The text without the characters that XML cannot hold even when escaped.</summary>
    public static string Printable(string text) =>
        string.Concat(text.EnumerateRunes().Where(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value)));

    /// <summary>A tag that is never closed counts as text, unless it is the root's.</summary>
    private static XElement ParseLoosely(string text)
    {
        MatchCollection tags = Tag().Matches(text);
        var closed = tags.Where(tag => tag.Groups["end"].Success).Select(tag => tag.Groups["name"].Value).ToHashSet();
        List<XElement> open = [new("document")];
        int at = 0;
        foreach (Match tag in tags)
        {
            (string name, bool isEnd) = (tag.Groups["name"].Value, tag.Groups["end"].Success);
            int level = isEnd ? open.FindLastIndex(element => element.Name == name) : 0;
            if (isEnd ? level <= 0 : open.Count > MaxDepth || (open.Count > 1 && !closed.Contains(name)))
            {
                continue;
            }

            open[^1].Add(new XText(WebUtility.HtmlDecode(text[at..tag.Index])));
            at = tag.Index + tag.Length;
            if (isEnd)
            {
                open.RemoveRange(level, open.Count - level);
            }
            else
            {
                open.Add(new XElement(name));
                open[^2].Add(open[^1]);
            }
        }

        return open[0].Elements().FirstOrDefault() ?? open[0];
    }

    [GeneratedRegex(@"<(?<end>/)?(?:\w{1,40}:)?(?<name>[A-Za-z_][A-Za-z0-9_.-]{0,80})(?:\s[^<>]{0,400})?(?<!/)>")]
    private static partial Regex Tag();

    private static XmlReader Open(string text) =>
        XmlReader.Create(new StringReader(Version11().Replace(text.Trim(), "1.0")), Settings);

    /// <summary>.NET refuses XML 1.1, which one of Acoular's own files declares without needing it.</summary>
    [GeneratedRegex("""(?<=^<\?xml\s+version\s*=\s*["'])1\.1""")]
    private static partial Regex Version11();
}
