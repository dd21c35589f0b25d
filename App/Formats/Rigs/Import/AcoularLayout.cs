using System.Xml;
using System.Xml.Linq;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Rigs.Import;

/// <summary>Acoular's microphone geometry: a MicArray of pos elements with x, y and z in metres.</summary>
internal static class AcoularLayout
{
    public static ImportedLayout Parse(string text, string source)
    {
        XElement root;
        try
        {
            root = PlainXml.Parse(text);
        }
        catch (XmlException e)
        {
            throw new InvalidInputException(
                $"'{source}' is not valid XML at line {Math.Max(1, e.LineNumber)}; check its tags and quotes.", e);
        }

        IEnumerable<Position> points = root.Descendants().Where(element => Spelling.Same(element.Name.LocalName, "pos"))
            .Select((pos, index) =>
            {
                double Metres(string axis) => Coordinate(pos, axis, $"In '{source}', microphone {index + 1}");
                return new Position(Metres("x"), Metres("y"), Metres("z"));
            });
        return new(source, "Acoular XML", [.. points])
        {
            Name = Attribute(root, "name") is { Length: > 0 } name ? name : null,
            Unit = LengthUnit.Metres,
            Notes = ["The axes are taken as x front, y left and z up. If z faces the scene, mount the rig end-fire."],
        };
    }

    private static double Coordinate(XElement pos, string axis, string place) => Attribute(pos, axis) switch
    {
        null => throw new InvalidInputException($"{place} has no {axis}; add it."),
        var text when Quantity.Parse(text) is (var metres, "") => metres,
        var text => throw new InvalidInputException(
            $"{place} has {axis}={Spelling.Quote(text)}; write a number of metres, such as 0.03."),
    };

    private static string? Attribute(XElement element, string name) =>
        element.Attributes().FirstOrDefault(attribute => Spelling.Same(attribute.Name.LocalName, name))?.Value.Trim();
}
