using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Encoders;

/// <summary>The best fixed filter for a rig: see <see cref="LinearFilter"/>.</summary>
internal sealed class LinearEncoder(LinearDesign design, bool diffuseEq) : MatrixEncoder(design.Matrices(diffuseEq))
{
    public LinearEncoder(Rig rig, StftLayout layout, bool diffuseEq)
        : this(new LinearDesign(rig, layout), diffuseEq)
    {
    }
}
