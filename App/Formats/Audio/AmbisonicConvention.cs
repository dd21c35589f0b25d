namespace RealtimeEncoder.Formats.Audio;

/// <summary>The order and normalisation of a file's Ambisonic channels.</summary>
public enum AmbisonicConvention
{
    /// <summary>ACN order and SN3D.</summary>
    AmbiX,

    /// <summary>Furse-Malham: W X Y Z, with W at −3 dB.</summary>
    FuMa,

    /// <summary>ACN order and N3D, in which degree n is √(2n + 1) times as loud as in SN3D.</summary>
    N3D,
}
