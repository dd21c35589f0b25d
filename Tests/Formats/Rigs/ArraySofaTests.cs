using PureHDF;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Rigs.Import;
using RealtimeEncoder.Formats.Rigs.Responses;

namespace RealtimeEncoder.Tests.Rigs;

/// <summary>Files whose geometry is stated in other ways than the standard's.</summary>
public sealed class ArraySofaTests : IDisposable
{
    private static readonly Direction[] Sources = SphereGrid.Fibonacci(100);

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Tetrahedron", "as they are", null, 1e-3)]
    [InlineData("Sphere", "as they are", null, 1e-3)]
    [InlineData("Headworn", "as they are", null, 1e-3)]
    [InlineData("A-format", "as they are", null, 1e-3)]
    [InlineData("Ring", "as they are", null, 1e-3)]
    [InlineData("Tetrahedron", "clockwise", "azimuths run clockwise", 1e-3)]
    [InlineData("Headworn", "clockwise", "azimuths run clockwise", 1e-3)]
    [InlineData("A-format", "clockwise", "azimuths run clockwise", 1e-3)]
    [InlineData("Ring", "quarter turn", "turned by 90°", 1e-3)]
    [InlineData("Sphere", "upside down", "mirror image", 1e-3)]
    [InlineData("Irregular", "askew", "turned by 1", 1)]
    public void SourcesArePutWhereTheirTimesOfArrivalSay(string name, string stated, string? notice, double degrees)
    {
        Rig rig = SampleRigs.Named(name);
        Position State(Direction d) => stated switch
        {
            "clockwise" => new(d.X, -d.Y, d.Z),
            "quarter turn" => new(-d.Y, d.X, d.Z),
            "upside down" => new(d.X, d.Y, -d.Z),
            "askew" => Rotation.FromYawPitchRoll(12, 5, 0).Apply(d.At(1)),
            _ => d.At(1),
        };

        RigDocument imported = Import(Write(rig, rig.Microphones, State));

        AssertSources(Sources, imported, degrees, notice);
        RigFile.Save(imported, _folder["rig.json"], force: true);
        Assert.Equal(notice is null ? 0 : 1, RigFile.Load(_folder["rig.json"]).Warnings.Count);
    }

    [Fact]
    public void PositionsFromARulerTurnNothing()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 10; trial++)
        {
            Rig rig = trial % 2 == 0 ? SampleRigs.Tetrahedron : SampleRigs.Sphere;
            double Error() => random.Between(-0.005, 0.005);
            Position[] rough = [.. rig.Microphones.Select(place => place + new Position(Error(), Error(), Error()))];

            AssertSources(Sources, Import(Write(rig, rough, direction => direction.At(1))), 1e-3, notice: null);
        }
    }

    [Theory]
    [InlineData("zenith", "measured down from the top")]
    [InlineData("zenith above", "measured down from the top")]
    [InlineData("radians", "in radians")]
    [InlineData("emitter", null)]
    public void AnglesAreReadAsTheyWereMeant(string form, string? notice)
    {
        Direction[] sources = form == "zenith above" ? [.. Sources.Where(source => source.Z > 0)] : Sources;
        double scale = form == "radians" ? Math.PI / 180 : 1;
        double[][] rows = [.. sources.Select(source => new[]
        {
            scale * source.AzimuthDegrees,
            form[0] == 'z' ? 90 - source.ElevationDegrees : scale * source.ElevationDegrees, 2,
        })];
        void Alter(H5File file)
        {
            file["SourcePosition"] = form == "emitter"
                ? Variable([0, 0, 0], "cartesian", "metre", 1, 3)
                : Variable(rows.SelectMany(row => row), "spherical", "degree, degree, metre", rows.Length, 3);
            if (form == "emitter")
            {
                file["EmitterPosition"] = Variable(
                    Enumerable.Range(0, 3).SelectMany(column => rows.Select(row => row[column])),
                    "spherical", "degree, degree, metre", 1, 3, rows.Length);
            }
        }

        RigDocument rig = Import(new ArraySofaBuilder { Directions = sources, Alter = Alter }.Write(_folder["a.sofa"]));

        AssertSources(sources, rig, 1e-3, notice);
    }

    [Theory]
    [InlineData("radian, radian, metre", Math.PI / 180, 1)]
    [InlineData("degree, degree, centimetre", 1, 100)]
    public void ReceiversAreReadInTheirOwnUnits(string units, double perDegree, double perMetre)
    {
        var builder = new ArraySofaBuilder { Directions = Sources };
        IEnumerable<double> values = builder.Microphones.SelectMany(place => Direction.Towards(place) is var d
            ? new[] { perDegree * d.AzimuthDegrees, perDegree * d.ElevationDegrees, perMetre * place.Length }
            : []);

        RigDocument rig = Import((builder with
        {
            Alter = file => file["ReceiverPosition"] = Variable(values, "spherical", units, 5, 3, 1),
        }).Write(_folder["a.sofa"]));

        Assert.Equal(builder.Microphones, rig.Geometry.Microphones);
    }

    [Fact]
    public void DirectionsThatFitNoTurnAreRefusedInAFileAndWarnedOfInARig()
    {
        Rig rig = SampleRigs.Irregular;
        string path = Write(rig, rig.Microphones, source => Sources[Array.IndexOf(Sources, source) * 37 % 100].At(1));
        RigFile.Save(new RigDocument(rig) { Responses = new(path) }, _folder["rig.json"], force: true);

        Assert.Contains("do not fit", Assert.Throws<InvalidInputException>(() => Import(path)).Message);
        Assert.Contains("do not fit", Assert.Single(RigFile.Load(_folder["rig.json"]).Warnings));
    }

    /// <summary>The data set's own notes say that the azimuths in its files' names run clockwise.</summary>
    [Fact]
    public void ARealArrayInARealRoomShowsThatItsAzimuthsRunClockwise()
    {
        string[] files = Directory.GetFiles(Needs.Data("rooms"), "RLR*");
        double Azimuth(string file) => double.Parse(Path.GetFileName(file).Split('_')[3].AsSpan(1, 3), provider: null);
        float[][][] taps = [.. files.Select(AudioFiles.Read)
            .Select(room => Enumerable.Range(0, 6).Select(input => room[input][..2000].ToArray()).ToArray())];
        var measured = new MeasuredResponses(
            [.. files.Select(file => Direction.FromDegrees(Azimuth(file), 0).At(2))],
            taps,
            48_000,
            System.Numerics.Tensors.TensorPrimitives.IndexOfMaxMagnitude<float>(taps[0][0]));
        File.WriteAllBytes(_folder["a.sofa"], ArraySofaWriter.Write(measured, MeasuredRoomTests.OpenArray));

        Assert.Contains("azimuths run clockwise", Import(_folder["a.sofa"]).Geometry.Responses.Correction);
    }

    [Fact]
    public void ATakesCopyOfTheResponsesIsValidForNetCdfAndImports()
    {
        Rig rig = SampleRigs.Irregular;
        string path = Write(rig, rig.Microphones, source => source.At(1));

        Assert.Equal(rig.Microphones.ToArray(), Import(path).Geometry.Microphones);
        string header = ChildProcess.Run(Needs.Program("ncdump", "netcdf-bin"), "-h", path);
        Assert.All(
            [
                "M = 100 ;", "double Data.IR(M, R, N)", "double ReceiverPosition(R, C, I)", "double Data.Delay(I, R)",
                "double ListenerPosition(I, C)", "double EmitterPosition(E, C, I)", "Units = \"hertz\"",
                ":SOFAConventionsVersion = \"1.0\"", ":RoomType = ", ":License = ",
            ],
            line => Assert.Contains(line, header));
    }

    private static RigDocument Import(string path) => RigImport.Load(path).ToRig(new());

    /// <param name="notice">A part of the correction that the user is told of, or null if there must be none.</param>
    private static void AssertSources(Direction[] sources, RigDocument rig, double degrees, string? notice)
    {
        MeasuredResponses read = rig.Geometry.Responses;
        Assert.Equal(sources, read.Directions, (one, other) => one.DegreesTo(other) <= degrees);
        Assert.Equal(notice is null, read.Correction is null);
        Assert.Contains(notice ?? "", read.Correction ?? "");
    }

    private static H5Dataset Variable(IEnumerable<double> values, string type, string units, params int[] shape) =>
        new(values.ToArray(), fileDims: [.. shape.Select(length => (ulong)length)])
        {
            Attributes = { ["Type"] = type, ["Units"] = units },
        };

    /// <summary>Measures a rig, and saves that with the given positions and with each source as it is stated.</summary>
    private string Write(Rig rig, IReadOnlyList<Position> positions, Func<Direction, Position> state)
    {
        MeasuredResponses heard = Turntable.Measure(rig, Sources, 48_000);
        var stated = new MeasuredResponses(
            [.. Sources.Select(state)],
            [.. Sources.Select((_, at) => heard[at].All.ToArray().Chunk(heard[at].Length).ToArray())],
            heard.SampleRate,
            heard.DelaySamples);
        string path = _folder[$"{Guid.NewGuid()}.sofa"];
        File.WriteAllBytes(path, ArraySofaWriter.Write(stated, positions));
        return path;
    }
}
