using System.Globalization;
using System.Text;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs.Import;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Tests.Rigs;

public class RigImportTests
{
    private const string Table = "Bench rig\n\nmic;x (cm);y (cm);z (cm)\n1;2,5;0;0\n2;0;2,5;0\n;;;\n3;0;0;-2,5\n";

    private const string Sparta = """
        { "Name": "SPARTA Array2SH sensor directions.", "GenericLayout": { "Elements": [
          { "Azimuth": 90.0, "Elevation": 0.0, "Radius": 1.0, "IsImaginary": false, "Channel": 2, "Gain": 1.0 },
          { "Azimuth": 0.0, "Elevation": 0.0, "Radius": 1.0, "IsImaginary": false, "Channel": 1, "Gain": 1.0 },
          { "Azimuth": 0.0, "Elevation": 90.0, "Radius": 1.0, "IsImaginary": true, "Channel": 4, "Gain": 0.0 },
          { "Azimuth": 0.0, "Elevation": -90.0, "Radius": 1.0, "IsImaginary": false, "Channel": 3, "Gain": 1.0 } ] } }
        """;

    private const string Acoular = """
        <?xml version="1.0" encoding="utf-8"?>
        <MicArray name="bench">
          <pos Name="Point 1" x="	0.025 " y="0" z="0"/> <!-- front -->
          <pos Name="Point 2" x="0" y="2.5e-2" z="0"/>
          <pos Name="Point 3" x="0" y="0" z="-0.025"/>
        </MicArray>
        """;

    private const string Odas = """
        # mics = ( { mu = (9, 9, 9); } );
        raw: { interface: { type = "file"; path = "//a#b.raw"; } }
        mapping: { map: (2, 3, 5); }
        general: { samplerate: { mu = 16000; sigma2 = 0.01; };
          mics = (
            { mu = ( +0.0250, +0.0000, +0.0000 ); sigma2 = ( 0, 0, 0 ); direction = ( 0, 0, 1 ); },
            /* { mu = (1, 1, 1); }, */
            { direction = ( 0, 0, 1 ); mu = ( 0.0, 0.025, 0.0 ); },  // left
            { mu = [ 0.0, 0.0, -0.025 ]; }
          );
          spatialfilters = ( { direction = ( 0, 0, 1 ); } );
        };
        """;

    private static readonly Position[] Expected = [new(0.025, 0, 0), new(0, 0.025, 0), new(0, 0, -0.025)];

    [Theory]
    [InlineData("2.5,0,0\n0,2.5,0\n0,0,-2.5")]
    [InlineData("2.5, 0, 0\n\n0, 2.5, 0,\n,,\n0, 0, -2.5\n")]
    [InlineData("2,5;0;0\n0;2,5;0\n0;0;-2,5")]
    [InlineData("2,5 0,0 0,0\n0,0   2,5 0,0\n0,0 0,0 −2,5")]
    [InlineData("2,5\t0\t0\n0\t2,5\t0\n0\t0\t-2,5")]
    [InlineData("\"2,5\",0,0\n0,\"2,5\",0\n0,0,\"-2,5\"")]
    [InlineData("sep=;\nRig 2, built 2031\nX;Y;Z\n2,5;0;0\n0;2,5;0\n0;0;-2,5\nMeasured with a ruler")]
    [InlineData("# x y z\n2.5 0 0\n# 1 1 1\n0 2.5 0\n0 0 -2.5")]
    [InlineData("Z,posY,x_pos,note\n0,0,2.5,\"front, red\"\n0,2.5,0\n-2.5,0,0,7")]
    [InlineData("x,y,z\n-,-,-\n2.5,0,0\n0,2.5,0\n0,0,-2.5")]
    [InlineData("front,2.5,0,0\nleft,0,2.5,0\nlow,0,0,-2.5")]
    [InlineData("2,0,2.5,0\n1,2.5,0,0\n3,0,0,-2.5")]
    [InlineData(",,\n,x,y,z\n,2.5,0,0\n,0,2.5,0\n,0,0,-2.5")]
    [InlineData("| x | y | z |\n| 2.5 | 0 | 0 |\n| 0 | 2.5 | 0 |\n| 0 | 0 | -2.5 |")]
    [InlineData("azimuth,elevation,radius\n0,0,2.5\n90°,0,2.5\n0,-90,2.5")]
    [InlineData("r,colatitude (deg),az (rad)\n2.5,90,0\n2.5,90,1.5707963\n2.5,180,0")]
    [InlineData("""{ "microphones": [{"x":2.5,"y":0,"z":0}, {"x":0,"y":2.5,"z":0}, {"x":0,"y":0,"z":-2.5}] }""")]
    public void LayoutWithoutAUnitIsReadOnceTheUnitIsGiven(string text)
    {
        ImportedLayout layout = RigImport.Parse(text, "rig.csv");
        Assert.True(layout.NeedsUnit);
        Assert.Contains("unit", Assert.Throws<InvalidInputException>(() => layout.ToRig(new())).Message);
        Assert.Equal(Expected, layout.ToRig(new() { Unit = LengthUnit.Centimetres }).Rig.Microphones);
    }

    [Theory]
    [InlineData(Table)]
    [InlineData("x_mm,y [cm],z in m\n25,0,0\n0,2.5,0\n0,0,-0.025")]
    [InlineData("x (mm) y (mm) z (mm)\n25 0 0\n0 25 0\n0 0 -25")]
    [InlineData("2.5 cm, 0, 0\n0, 25mm, 0\n0, 0, -0.025 m")]
    [InlineData("x,y,z\n[mm],[mm],[mm]\n25,0,0\n0,25,0\n0,0,-25")]
    [InlineData(Acoular)]
    [InlineData(Odas)]
    public void LayoutThatStatesItsUnitNeedsNoAnswer(string text) =>
        Assert.Equal(Expected, RigImport.Parse(text, "rig").ToRig(new()).Rig.Microphones);

    [Fact]
    public void AcoularLayoutMayDeclareXml11() => Assert.Equal(
        Expected, RigImport.Parse(Acoular.Replace("\"1.0\"", "\"1.1\""), "rig").ToRig(new()).Rig.Microphones);

    [Theory]
    [InlineData(Sparta)]
    [InlineData("az;el\n0;0\n90;0\n0;-90")]
    [InlineData("0 0\n90 0\n0 -90")]
    public void DirectionsAreReadOnceTheRadiusIsGiven(string text)
    {
        ImportedLayout layout = RigImport.Parse(text, "rig", spherical: true);
        Assert.Equal((true, false), (layout.NeedsRadius, layout.NeedsUnit));
        Assert.Contains("only directions", Assert.Throws<InvalidInputException>(() => layout.ToRig(new())).Message);
        Assert.Equal(Expected, layout.ToRig(new() { RadiusMetres = 0.025 }).Rig.Microphones);
    }

    [Fact]
    public void RadiiOtherThanOneAreMetres() => Assert.Equal(
        Expected,
        RigImport.Parse(Sparta.Replace("\"Radius\": 1.0", "\"Radius\": 0.025"), "iem").ToRig(new()).Rig.Microphones);

    [Fact]
    public void InputsThatTheFileNamesArePassedOn() =>
        Assert.Contains(RigImport.Parse(Odas, "odas.cfg").Notes, note => note.Contains("inputs 2,3,5"));

    [Fact]
    public void OriginMovesOnlyWhenAsked()
    {
        ImportedLayout layout = RigImport.Parse("x m,y m\n1,0.5\n0.9,0.5", "rig.csv");
        Assert.Equal(
            [new(0.05, 0, 0), new(-0.05, 0, 0)], layout.ToRig(new() { Centre = true }).Rig.Microphones.ToArray());
        Assert.Contains("1.118 m from", Assert.Throws<InvalidInputException>(() => layout.ToRig(new())).Message);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("ar-SA")]
    public void LocaleDoesNotMatter(string locale)
    {
        CultureInfo.CurrentCulture = new CultureInfo(locale);
        Assert.All(
            [Table.ToUpperInvariant(), Acoular, Odas.ToUpperInvariant()],
            text => Assert.Equal(Expected, RigImport.Parse(text, "rig").ToRig(new()).Rig.Microphones));
    }

    [Theory]
    [InlineData("x,y,z\n1,0,0\n0,l,0\n0,0,1", "Line 3 of 'rig' has \"l\" for y")]
    [InlineData("x,y,z\n1,0,0\n0,1,0\n0,0", "Line 4 of 'rig' has no z")]
    [InlineData("x,y,z\n1,0,0\n0,1,0\n7", "Line 4 of 'rig' has no y")]
    [InlineData("x,y,z\nn/a,n/a,n/a\n0,1,0\n0,0,1", "Line 2 of 'rig' has \"n/a\" for x")]
    [InlineData("x,y,z\n#DIV/0!,0,0\n0,1,0\n0,0,1", "Line 2 of 'rig' has \"#DIV/0!\" for x")]
    [InlineData("x,y,z\n1,0,0\n#N/A,1,0\n0,0,1", "Line 3 of 'rig' has \"#N/A\" for x")]
    [InlineData("1,0,0\n0,1,0\no,o,1", "Line 3 of 'rig' has \"o\" for x")]
    [InlineData("x,y,z\n2,5,0,0\n0,2,5,0", "decimal commas")]
    [InlineData("2,5,0,0\n0,2,5,0\n0,0,2,5", "decimal commas")]
    [InlineData("x,y,zz\n1,0,0\n0,1,0", "unknown column \"zz\"")]
    [InlineData("azimuth,elevaton,radius\n0,0,1\n90,0,1", "unknown column \"elevaton\"")]
    [InlineData("r,theta,phi\n1,0,0\n1,90,0", "theta and phi")]
    [InlineData("az,el,r\n0,120,1\n90,0,1", "out of range")]
    [InlineData("1 cm,0,0\n0,1,0", "only some lengths")]
    [InlineData("x mm,y mm,z mm\n10,0,0\n0,10,0", "is in mm, not cm")]
    [InlineData("300,0,0\n0,300,0", "millimetres")]
    [InlineData("1,0,0\n1,0,0", "less than 1 mm apart")]
    [InlineData("Shopping list", "no coordinates")]
    [InlineData("<MicArray><pos x='1' y='0'/></MicArray>", "microphone 1 has no z")]
    [InlineData("<MicArray>\n<pos></MicArray>", "XML at line 2")]
    [InlineData("<html/>", "no microphones")]
    [InlineData("mics = ({ mu = (1, 2); });", "microphone 1 has the position \"1, 2\"")]
    [InlineData("mics = ({ mu = (1, 2, 3); }", "never ends")]
    [InlineData("""{ "GenericLayout": { "Elements": [{ "Azimut": 0 }] } }""", "did you mean \"Azimuth\"")]
    public void MistakeIsNamed(string text, string message) => Assert.Contains(
        message,
        Assert.Throws<InvalidInputException>(
            () => RigImport.Parse(text, "rig").ToRig(new() { Unit = LengthUnit.Centimetres })).Message);

    [Fact]
    public void HugeTableIsRefused() => Assert.Contains(
        "more than",
        Assert.Throws<InvalidInputException>(
            () => RigImport.Parse(string.Concat(Enumerable.Repeat("1,2,3\n", 100_000)), "rig")).Message);

    [Theory]
    [InlineData(Table)]
    [InlineData("1 0 0 2.5\n2 90 0 2.5\n3 0 -90 2.5")]
    [InlineData(Sparta)]
    [InlineData(Acoular)]
    [InlineData(Odas)]
    public Task DamagedFilesAreReadOrRefused(string text) => Mutations.Survive(Encoding.UTF8.GetBytes(text), bytes =>
    {
        ImportedLayout layout = RigImport.Parse(TextFile.Decode(bytes), "rig", spherical: true);
        layout.ToRig(new()
        {
            Unit = layout.NeedsUnit ? LengthUnit.Centimetres : null,
            RadiusMetres = layout.NeedsRadius ? 0.04 : null,
        });
    });
}
