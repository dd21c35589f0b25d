using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Binaural;

/// <summary>
/// The equalised linear encoder as short filters, for performers who listen to themselves. It gives up some
/// direction in the deepest bass to do without the STFT's 32 ms.
/// </summary>
internal sealed class DirectEncoder
{
    private const double LeadSeconds = 0.005;

    private readonly FirMatrix _filters;

    public DirectEncoder(Rig rig, AmbisonicOrder order, int sampleRate)
    {
        var layout = new StftLayout(sampleRate);
        Matrix<Complex>[] bins = new LinearDesign(rig, layout).Matrices(diffuseEq: true);
        int lead = LatencyAt(sampleRate);
        _filters = new FirMatrix([.. Enumerable.Range(0, order.Channels()).Select(Row)]);

        float[][] Row(int harmonic) => [.. Enumerable.Range(0, rig.Microphones.Length).Select(microphone =>
            ShortFilter.From(
                [.. bins.Select(bin => bin[harmonic, microphone])], layout.BinHz, sampleRate, lead, (2 * lead) + 1))];
    }

    public static int LatencyAt(int sampleRate) => (int)Math.Round(LeadSeconds * sampleRate);

    /// <summary>Writes the channels of its order. Does not allocate.</summary>
    public void Process(AudioBuffer microphones, AudioBuffer field, int frames) =>
        _filters.Process(microphones, field, frames);
}
