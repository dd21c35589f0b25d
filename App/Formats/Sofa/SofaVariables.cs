using PureHDF;
using PureHDF.VOL.Native;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Formats.Sofa;

/// <summary>The numeric variables of a netCDF-4 file. A failure's message completes "... because".</summary>
internal sealed class SofaVariables(IH5Group file)
{
    /// <summary>Checked before reading, since a small compressed file may claim any size.</summary>
    public const int MaxValues = 64_000_000;

    public bool Has(string name) => file.LinkExists(name);

    public ulong[] Shape(string name)
    {
        ulong[] shape = Dataset(name).Space.Dimensions;
        return shape.Aggregate(1.0, (product, length) => product * Math.Max(length, 1)) <= MaxValues
            ? shape
            : throw new InvalidInputException($"its {name} has more than {MaxValues / 1_000_000} million values");
    }

    public float[] Values(string name)
    {
        _ = Shape(name);
        var dataset = (NativeDataset)Dataset(name);

        // PureHDF reads row by row, and with its own cache of 1 MB would inflate a large chunk again for each row.
        var access = new H5DatasetAccess(ChunkCache: new SimpleReadingChunkCache(4096, MaxValues * sizeof(double)));
        float[] values = (dataset.Type.Class, dataset.Type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) =>
                Array.ConvertAll(dataset.Read<double[]>(access), value => (float)value),
            (H5DataTypeClass.FloatingPoint, 4) => dataset.Read<float[]>(access),
            (H5DataTypeClass.FixedPoint, 8) =>
                Array.ConvertAll(dataset.Read<long[]>(access), value => (float)value),
            (H5DataTypeClass.FixedPoint, 4) =>
                Array.ConvertAll(dataset.Read<int[]>(access), value => (float)value),
            _ => throw new InvalidInputException($"its {name} does not hold numbers"),
        };
        return Array.TrueForAll(values, float.IsFinite)
            ? values
            : throw new InvalidInputException($"its {name} holds values that are infinite or not a number");
    }

    /// <summary>A variable that has either one row for the whole file or one for each measurement.</summary>
    public float[] Rows(string name, int columns, int measurements)
    {
        float[] values = Values(name);
        return values.Length == columns || values.Length == columns * measurements
            ? values
            : throw new InvalidInputException($"its {name} does not match its {measurements} measurements");
    }

    /// <summary>A text attribute of a variable, or nothing.</summary>
    public string Text(string name, string attribute)
    {
        IH5Dataset dataset = Dataset(name);
        return dataset.AttributeExists(attribute) && dataset.Attribute(attribute).Space.Type != H5DataspaceType.Null
            ? string.Concat(dataset.Attribute(attribute).Read<string[]>()).Trim('\0', ' ')
            : "";
    }

    private IH5Dataset Dataset(string name) =>
        Has(name) ? file.Dataset(name) : throw new InvalidInputException($"it has no {name}");
}
