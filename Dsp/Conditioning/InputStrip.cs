using System.Numerics.Tensors;

namespace RealtimeEncoder.Dsp.Conditioning;

/// <summary>One input's equaliser, high-pass filter and gain. Audio thread.</summary>
internal sealed class InputStrip
{
    private const double FadeSeconds = 0.03;

    private readonly Biquad[] equaliser;
    private readonly int sampleRate, fadeSamples;
    private double gain, highPassHz;

    // The high-pass filter carries the gain. A change fades from the outgoing filter to the one that replaced it.
    private Biquad highPass, outgoing;
    private int fadeLeft;

    public InputStrip(double gain, double highPassHz, IReadOnlyList<double> responseDb, int sampleRate)
    {
        (this.gain, this.highPassHz, this.sampleRate) = (gain, highPassHz, sampleRate);
        fadeSamples = (int)(FadeSeconds * sampleRate);
        equaliser = OctaveEqualiser.Design(responseDb, sampleRate);
        highPass = DesignHighPass();
    }

    public void Process(Span<float> samples, double wantedGain, double wantedHighPassHz)
    {
        if (fadeLeft == 0 && (wantedGain != gain || wantedHighPassHz != highPassHz))
        {
            (gain, highPassHz, outgoing, fadeLeft) = (wantedGain, wantedHighPassHz, highPass, fadeSamples);
            highPass = DesignHighPass();
        }

        if (!samples.IsEmpty && !TensorPrimitives.IsFiniteAll<float>(samples))
        {
            foreach (ref float sample in samples)
            {
                sample = float.IsFinite(sample) ? sample : 0;
            }
        }

        if (fadeLeft > 0 || highPassHz > 0 || equaliser.Length > 0 || gain != 1)
        {
            Filter(samples);
        }
    }

    private Biquad DesignHighPass() =>
        (highPassHz > 0 ? Biquad.HighPass(highPassHz, sampleRate) : Biquad.Identity).Scaled(gain);

    private void Filter(Span<float> samples)
    {
        foreach (ref float sample in samples)
        {
            double equalised = sample;
            foreach (ref Biquad shelf in equaliser.AsSpan())
            {
                equalised = shelf.Next(equalised);
            }

            double output = highPass.Next(equalised);
            if (fadeLeft > 0)
            {
                output += (outgoing.Next(equalised) - output) * --fadeLeft / fadeSamples;
            }

            sample = (float)double.ClampNative(output, float.MinValue, float.MaxValue);
        }

        highPass.Settle();
        foreach (ref Biquad shelf in equaliser.AsSpan())
        {
            shelf.Settle();
        }
    }
}
