using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Training.Data;

/// <summary>One clip to train and validate on. A network that cannot learn it by heart has a fault.</summary>
internal sealed class SingleClip(Spectra clip) : IClipSource
{
    public Spectra Training(long index) => clip;

    public Spectra? Turned(long index, Rotation turn) => null;

    public IEnumerable<(string Set, Spectra Clip)> Validation() => [("the training clip", clip)];
}
