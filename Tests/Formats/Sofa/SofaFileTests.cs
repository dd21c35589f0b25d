using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Sofa;
using static RealtimeEncoder.Tests.Listening;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Sofa;

public sealed class SofaFileTests : IDisposable
{
    private static readonly Dictionary<string, SofaBuilder> Usable = new()
    {
        ["plain"] = new(),
        ["Cartesian"] = new() { Cartesian = true },
        ["delays apart"] = new() { SeparateDelays = true },
        ["no radius"] = new() { Radius = 0 },
        ["ears misplaced"] = With("ReceiverPosition", [0, -0.09, 0, 0, 0.09, 0], 2, 3, 1),
        ["96 kHz"] = new() { SampleRate = 96000 },
        ["32 kHz"] = new() { SampleRate = 32000 },
        ["nothing below"] = new() { Directions = [.. SphereGrid.Fibonacci(200).Where(d => d.Z > -0.4)] },
        ["horizon only"] = new()
        {
            Directions = [.. Enumerable.Range(0, 36).Select(step => Direction.FromDegrees(10 * step, 0))],
        },
    };

    private static readonly Dictionary<string, SofaBuilder> Unusable = new()
    {
        ["no impulse responses"] = new() { Alter = file => file.Remove("Data.IR") },
        ["no SourcePosition"] = new() { Alter = file => file.Remove("SourcePosition") },
        ["transfer functions"] = new()
        {
            Alter = file =>
            {
                file["Data.Real"] = file["Data.IR"];
                file.Remove("Data.IR");
            },
        },
        ["7 receivers"] = With("Data.IR", new double[200 * 7], 200, 7, 1),
        ["silent"] = With("Data.IR", new double[200 * 2], 200, 2, 1),
        ["not a number"] = With("Data.IR", Enumerable.Repeat(double.NaN, 400), 200, 2, 1),
        ["sample rate"] = With("Data.SamplingRate", [0], 1),
        ["Data.Delay does not match"] = With("Data.Delay", new double[6], 3, 2),
        ["no measurement within"] = new() { Directions = [.. SphereGrid.Fibonacci(200).Where(d => d.Y > 0)] },
    };

    private readonly TempFolder _folder = new();

    public static TheoryData<string> UsableKinds => [.. Usable.Keys];

    public static TheoryData<string> Reasons => [.. Unusable.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("MIT_KEMAR_normal_pinna.sofa")]
    [InlineData("FHK_HRIR_L2354.sofa")]
    [InlineData("dtf_nh2.sofa")]
    public void MeasuredHeadHearsASourceOnTheLeftLouderAndEarlierInTheLeftEar(string name)
    {
        Hrtf hrtf = SofaFile.Load(Needs.Data($"hrtf/{name}"), Assert.Fail);
        foreach (AmbisonicOrder order in Enum.GetValues<AmbisonicOrder>())
        {
            Assert.InRange(LeftLouderDb(ImpulseFrom(90, hrtf, order)), 6, 25);
            Assert.InRange(LeftEarlierMs(ImpulseFrom(90, hrtf, order)), 0.55, 1);
            Assert.InRange(LeftLouderDb(ImpulseFrom(-90, hrtf, order)), -25, -6);
        }
    }

    /// <summary>With <c>RTENC_WRITE_KEMAR=1</c> this test writes the embedded file anew.</summary>
    [Fact]
    public void EmbeddedFiltersAreTheDesignForKemar()
    {
        Hrtf designed = SofaFile.Load(Needs.Data("hrtf/MIT_KEMAR_normal_pinna.sofa"));
        if (Environment.GetEnvironmentVariable("RTENC_WRITE_KEMAR") == "1")
        {
            designed.Write(File.Create(Path.Combine(Repository.Root, "Dsp", "Binaural", "kemar.bin")));
        }

        Assert.All(Enum.GetValues<AmbisonicOrder>(), order => Assert.InRange(
            LargestDifference(ImpulseFrom(50, designed, order).All, ImpulseFrom(50, Hrtf.Kemar, order).All), 0, 1e-3));
    }

    [Theory]
    [MemberData(nameof(UsableKinds))]
    public void ToyHeadKeepsItsDelayAndLevelBetweenTheEars(string kind)
    {
        AudioBuffer ears = ImpulseFrom(90, SofaFile.Load(Usable[kind].Write(_folder["ears.sofa"]), Assert.Fail));

        // Second order only approximates the cues, and a ring has no poles to average with, so it comes out wider.
        double tolerance = kind == "horizon only" ? 0.4 : 0.2;
        Assert.Equal(1, LeftEarlierMs(ears) / 0.75, tolerance);
        Assert.Equal(1, Response(ears[1], 5000).Magnitude / Response(ears[0], 5000).Magnitude * 3, 1.5 * tolerance);
    }

    [Theory]
    [InlineData(0.09, "azimuths run clockwise")]
    [InlineData(-0.09, "right ear comes first")]
    public void HeadWithItsSidesExchangedIsCorrectedWithANotice(double firstEarY, string fault)
    {
        SofaBuilder exchanged = With("ReceiverPosition", [0, firstEarY, 0, 0, -firstEarY, 0], 2, 3, 1);
        List<string> notices = [];

        Hrtf hrtf = SofaFile.Load((exchanged with { IsMirrored = true }).Write(_folder["ears.sofa"]), notices.Add);

        Assert.Equal(0.75, LeftEarlierMs(ImpulseFrom(90, hrtf)), 0.15);
        Assert.Contains(fault, Assert.Single(notices));
    }

    [Theory]
    [MemberData(nameof(Reasons))]
    public void UnusableFileIsRefusedWithItsReason(string reason)
    {
        string path = Unusable[reason].Write(_folder["ears.sofa"]);
        Assert.Contains(reason, Assert.Throws<InvalidInputException>(() => SofaFile.Load(path)).Message);
    }

    [Fact]
    public void SmallFileThatClaimsHugeResponsesIsRefusedBeforeTheyAreRead()
    {
        byte[] bytes = File.ReadAllBytes(new SofaBuilder().Write(_folder["ears.sofa"]));
        byte[] shape = [.. new long[] { 200, 2, 128 }.SelectMany(BitConverter.GetBytes)];
        bytes[bytes.AsSpan().IndexOf(shape) + 19] = 1;
        File.WriteAllBytes(_folder["ears.sofa"], bytes);

        var refusal = Assert.Throws<InvalidInputException>(() => SofaFile.Load(_folder["ears.sofa"]));
        Assert.Contains("million values", refusal.Message);
    }

    [Theory]
    [InlineData(0, "not in the netCDF-4")]
    [InlineData(5000, "not in the netCDF-4")]
    [InlineData(513 << 20, "larger than 512 MB")]
    public void FileOfZerosIsRefused(int bytes, string reason)
    {
        using (FileStream file = File.Create(_folder["ears.sofa"]))
        {
            file.SetLength(bytes);
        }

        var refusal = Assert.Throws<InvalidInputException>(() => SofaFile.Load(_folder["ears.sofa"]));
        Assert.Contains(reason, refusal.Message);
    }

    [Fact(Timeout = 300_000)]
    public async Task DamagedFileIsRefusedOrGivesFiniteFilters() => await Task.Run(
        () =>
        {
            var small = new SofaBuilder { Directions = SphereGrid.Fibonacci(12), SampleRate = 8000 };
            byte[] whole = File.ReadAllBytes(small.Write(_folder["whole.sofa"]));
            var random = new Random(5);
            int accepted = 0;
            for (int trial = 0; trial < 60; trial++)
            {
                byte[] damaged = trial % 4 == 0 ? whole[..random.Next(1000, whole.Length)] : [.. whole];
                for (int change = 0; change < 2; change++)
                {
                    // The structure lies at both ends, around the samples.
                    int offset = random.Next(1000);
                    damaged[random.Next(2) == 0 ? offset : damaged.Length - 1 - offset] = (byte)random.Next(256);
                }

                File.WriteAllBytes(_folder["damaged.sofa"], damaged);
                Exception failure = Record.Exception(() => Assert.True(
                    double.IsFinite(LeftLouderDb(ImpulseFrom(90, SofaFile.Load(_folder["damaged.sofa"]))))));
                Assert.True(failure is null or InvalidInputException, $"Trial {trial}: {failure}");
                accepted += failure is null ? 1 : 0;
            }

            // Otherwise the small head itself is refused, or the damage never reached the reader's checks.
            Assert.InRange(accepted, 1, 59);
        },
        TestContext.Current.CancellationToken);

    private static SofaBuilder With(string name, IEnumerable<double> values, params ulong[] shape) =>
        new() { Alter = file => file[name] = SofaBuilder.Variable(values, shape) };
}
