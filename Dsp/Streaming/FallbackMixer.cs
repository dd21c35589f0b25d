using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Streaming;

/// <summary>
/// Chooses between the neural and the linear estimate of each frame. Frames overlap by half, so even a change from
/// one frame to the next is a raised-cosine fade of one hop. Audio thread.
/// </summary>
internal sealed class FallbackMixer(bool startNeural)
{
    /// <summary>
    /// Where there is a choice, a change takes four frames, so that scattered late ones do not flutter.
    /// </summary>
    private const float ShareStep = 0.25f;

    /// <summary>Levels are compared over about three seconds.</summary>
    private const double EnergyDecay = 0.995;

    private const double LargestMatchGain = 2;

    private double _neuralEnergy;
    private double _linearEnergy;

    /// <summary>How much of the last frame was neural, from 0 to 1.</summary>
    public float NeuralShare { get; private set; } = startNeural ? 1 : 0;

    /// <summary>The gain that makes the present mix as loud as the neural estimate, for a fair comparison.</summary>
    public float MatchGain { get; private set; } = 1;

    /// <param name="estimate">The linear estimate, which is replaced with the mix.</param>
    /// <param name="neural">Null if there is no result.</param>
    public void Mix(SpectralFrame estimate, SpectralFrame? neural, bool wantNeural)
    {
        NeuralShare = neural is null ? 0 : Math.Clamp(NeuralShare + (wantNeural ? ShareStep : -ShareStep), 0, 1);
        if (neural is not null)
        {
            _neuralEnergy = (_neuralEnergy * EnergyDecay) + TensorPrimitives.SumOfSquares<float>(neural.All);
            _linearEnergy = (_linearEnergy * EnergyDecay) + TensorPrimitives.SumOfSquares<float>(estimate.All);
            if (NeuralShare == 1)
            {
                neural.CopyTo(estimate);
            }
            else if (NeuralShare > 0)
            {
                TensorPrimitives.Lerp(estimate.All, neural.All, NeuralShare, estimate.All);
            }
        }

        double ratio = Math.Sqrt(_neuralEnergy / _linearEnergy);
        if (!double.IsFinite(ratio))
        {
            (_neuralEnergy, _linearEnergy, ratio) = (0, 0, 1);
        }

        MatchGain = float.Lerp((float)Math.Clamp(ratio, 1 / LargestMatchGain, LargestMatchGain), 1, NeuralShare);
    }
}
