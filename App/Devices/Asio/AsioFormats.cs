using NAudio.Wave.Asio;

namespace RealtimeEncoder.Devices.Asio;

/// <summary>The 18 PCM sample types of asio.h.</summary>
internal static class AsioFormats
{
    /// <summary>Null for DSD, and for a type that the specification does not have.</summary>
    public static PcmFormat? Of(AsioSampleType type)
    {
        bool big = type < AsioSampleType.Int16LSB;
        return type switch
        {
            AsioSampleType.Int16LSB or AsioSampleType.Int16MSB => new(2, 16, big),
            AsioSampleType.Int24LSB or AsioSampleType.Int24MSB => new(3, 24, big),
            AsioSampleType.Int32LSB or AsioSampleType.Int32MSB => new(4, 32, big),
            AsioSampleType.Int32LSB16 or AsioSampleType.Int32MSB16 => new(4, 16, big),
            AsioSampleType.Int32LSB18 or AsioSampleType.Int32MSB18 => new(4, 18, big),
            AsioSampleType.Int32LSB20 or AsioSampleType.Int32MSB20 => new(4, 20, big),
            AsioSampleType.Int32LSB24 or AsioSampleType.Int32MSB24 => new(4, 24, big),
            AsioSampleType.Float32LSB or AsioSampleType.Float32MSB => new(4, 0, big),
            AsioSampleType.Float64LSB or AsioSampleType.Float64MSB => new(8, 0, big),
            _ => null,
        };
    }
}
