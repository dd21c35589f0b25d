using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Training.Data;

/// <summary>
/// Where clips come from. Each is a function of its number, so that a resumed run sees the same ones.
/// </summary>
internal interface IClipSource
{
    Spectra Training(long index);

    /// <summary>The training clip with its scene turned about the rig, or null where that cannot be had.</summary>
    Spectra? Turned(long index, Rotation turn);

    /// <summary>Clips that are never trained on, each with the name of its group.</summary>
    IEnumerable<(string Set, Spectra Clip)> Validation();
}
