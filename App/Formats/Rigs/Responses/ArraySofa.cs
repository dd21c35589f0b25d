using PureHDF;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Sofa;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Formats.Rigs.Responses;

/// <summary>
/// A microphone array's impulse responses in the SOFA format (AES69), such as GeneralFIR: one receiver for each
/// microphone, and one measurement for each direction.
/// </summary>
internal static class ArraySofa
{
    private const int MaxFileMegabytes = 512, MaxMeasurements = 100_000;
    private const double MaxDelaySeconds = 1;

    public static MeasuredResponses Read(ResponseSource source, IReadOnlyList<Position> positions) =>
        Open(source.Path, file => Read(file, source, positions));

    /// <summary>The file's ReceiverPosition, in metres.</summary>
    public static Position[] ReadPositions(string path) => Open(path, file =>
    {
        int receivers = Shape(file).Receivers;
        float[] values = file.Values("ReceiverPosition");
        int stride = values.Length / (3 * receivers);
        if (stride == 0 || file.Shape("ReceiverPosition") is not [_, 3, ..])
        {
            throw new InvalidInputException($"its ReceiverPosition does not match its {receivers} receivers");
        }

        bool spherical = file.Text("ReceiverPosition", "Type").Equals("spherical", StringComparison.OrdinalIgnoreCase);
        return values.Where((_, index) => index % stride == 0).Chunk(3).Select(row =>
            spherical ? Direction.FromDegrees(row[0], row[1]).At(row[2]) : new(row[0], row[1], row[2])).ToArray();
    });

    public static byte[] Write(MeasuredResponses responses)
    {
        (int count, int receivers) = (responses.Directions.Length, responses.Microphones);
        int size = responses[0].All.Length;
        float[] values = new float[count * size];
        for (int measurement = 0; measurement < count; measurement++)
        {
            responses[measurement].All.CopyTo(values.AsSpan(measurement * size));
        }

        double[] sources = [.. responses.Directions.SelectMany(d => new[] { d.X, d.Y, d.Z })];
        var file = new H5File
        {
            ["Data.IR"] = new H5Dataset(values, fileDims: [(ulong)count, (ulong)receivers, (ulong)responses[0].Length]),
            ["Data.SamplingRate"] = new H5Dataset(new double[] { responses.SampleRate }),
            ["Data.Delay"] = new H5Dataset(new double[receivers], fileDims: [1, (ulong)receivers]),
            ["SourcePosition"] = new H5Dataset(sources, fileDims: [(ulong)count, 3])
            {
                Attributes = { ["Type"] = "cartesian", ["Units"] = "metre" },
            },
            Attributes = { ["Conventions"] = "SOFA", ["SOFAConventions"] = "GeneralFIR", ["DataType"] = "FIR" },
        };
        using var stream = new MemoryStream();
        file.Write(stream);
        return stream.ToArray();
    }

    private static MeasuredResponses Read(SofaVariables file, ResponseSource source, IReadOnlyList<Position> positions)
    {
        (int count, int receivers, int taps) = Shape(file);
        IReadOnlyList<int> chosen = Choose(source.Receivers, receivers, positions.Count);
        int sampleRate = SampleRate(file);
        Position[] sources = SofaGeometry.Sources(file, count);
        float[] values = file.Values("Data.IR");
        float[] delays = file.Has("Data.Delay") ? file.Rows("Data.Delay", receivers, count) : [0];
        if (delays.Max() - delays.Min() > MaxDelaySeconds * sampleRate)
        {
            throw new InvalidInputException($"its Data.Delay spans more than {MaxDelaySeconds} s");
        }

        int[] kept = FarthestOfEachDirection(sources);
        IEnumerable<int> Rows(int measurement) => chosen.Select(receiver => (measurement * receivers) + receiver);
        var measured = new RawResponses(
            [.. kept.Select(index => sources[index])],
            [.. kept.Select(index => Rows(index).Select(row => values[(row * taps)..((row + 1) * taps)]).ToArray())],
            [.. kept.Select(index => Rows(index).Select(row => (double)delays[row % delays.Length]).ToArray())],
            sampleRate);
        return source.DelaySamples is { } delay ? measured.AsTheyAre(delay) : measured.Normalised(positions);
    }

    private static T Open<T>(string path, Func<SofaVariables, T> read)
    {
        using FileStream stream = InputFile.Open(path, "file of the rig's responses");
        try
        {
            if (stream.Length > (long)MaxFileMegabytes << 20)
            {
                throw new InvalidInputException($"it is larger than {MaxFileMegabytes} MB");
            }

            using var file = H5File.Open(new BufferedStream(stream), leaveOpen: true);
            return read(new SofaVariables(file));
        }
        catch (InvalidInputException failure) when (char.IsUpper(failure.Message[0]))
        {
            throw new InvalidInputException($"In '{path}': {failure.Message}", failure);
        }
        catch (Exception failure)
        {
            // PureHDF reports a damaged file with exceptions of every type, System.Exception included.
            string cause = failure is InvalidInputException
                ? failure.Message
                : "it is damaged, or is not in the netCDF-4 (HDF5) format";
            throw new InvalidInputException(
                $"'{path}' cannot be used as the rig's responses because {cause}; choose a SOFA file with one receiver "
                + "for each microphone and one measurement for each direction.", failure);
        }
    }

    private static (int Measurements, int Receivers, int Taps) Shape(SofaVariables file)
    {
        if (!file.Has("Data.IR"))
        {
            throw new InvalidInputException(file.Has("Data.Real") || file.Has("Data.SOS")
                ? "it holds transfer functions and not impulse responses"
                : "it holds no impulse responses (Data.IR)");
        }

        if (file.Has("ReceiverPosition")
            && file.Text("ReceiverPosition", "Type").Contains("harmonics", StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidInputException("its receivers are spherical harmonics and not microphones");
        }

        return file.Shape("Data.IR") switch
        {
            [> MaxMeasurements, ..] =>
                throw new InvalidInputException($"it has more than {MaxMeasurements} measurements"),
            [> 0 and var m, > 0 and var r, > 0 and var n] => ((int)m, (int)r, (int)n),
            [> 0 and var m, > 0 and var r, > 0 and var a, > 0 and var b] => Math.Min(a, b) == 1
                ? ((int)m, (int)r, (int)(a * b))
                : throw new InvalidInputException("it has several emitters in each measurement"),
            _ => throw new InvalidInputException("its Data.IR is not laid out as measurements, receivers and samples"),
        };
    }

    private static IReadOnlyList<int> Choose(IReadOnlyList<int>? chosen, int receivers, int microphones) =>
        chosen is null && receivers != microphones
            ? throw new InvalidInputException($"it has {receivers} receivers and the rig {microphones} microphones")
        : chosen?.Max() >= receivers
            ? throw new InvalidInputException(
                $"it has {receivers} receivers and the rig names number {chosen.Max() + 1}")
        : chosen ?? [.. Enumerable.Range(0, receivers)];

    private static int SampleRate(SofaVariables file) => file.Values("Data.SamplingRate") is [> 0 and < 1e7f, ..] rates
        && rates.All(rate => rate == rates[0])
            ? (int)Math.Round(rates[0])
            : throw new InvalidInputException("its sample rate is not one value in hertz");

    private static int[] FarthestOfEachDirection(Position[] sources) =>
    [
        .. Enumerable.Range(0, sources.Length)
            .GroupBy(index => Direction.Towards(sources[index]) is var d
                ? (Math.Round(d.X, 3) + 0, Math.Round(d.Y, 3) + 0, Math.Round(d.Z, 3) + 0)
                : default)
            .Select(group => group.MaxBy(index => Math.Round(sources[index].Length, 2))),
    ];
}
