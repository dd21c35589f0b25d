using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Engine.Pipeline;

internal static class NeuralNetwork
{
    /// <inheritdoc cref="NetworkLoader"/>
    public static INetwork Load(Rig rig, StftLayout layout, EncoderSettings settings) =>
        throw new InvalidInputException("This build has no model; use --encoder linear.");
}
