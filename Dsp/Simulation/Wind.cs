using System.Numerics.Tensors;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>
/// Turbulence at the capsules: a rumble that is independent on each, and swells on all with the gusts.
/// </summary>
internal static class Wind
{
    /// <param name="level">The mean RMS that it adds to a microphone.</param>
    public static void Add(AudioBuffer microphones, int sampleRate, double level, Random random)
    {
        (double cornerHz, double gustSeconds) = (random.Between(40, 180), random.Between(0.15, 0.8));
        double[] gusts = [.. Enumerable.Range(0, (int)(microphones.Length / (gustSeconds * sampleRate)) + 2)
            .Select(_ => Math.Exp(0.8 * random.Normal()))];
        (double lowPass, double highPass) = (Math.Tau * cornerHz / sampleRate, Math.Tau * 15 / sampleRate);
        var wind = new AudioBuffer(microphones.Channels, microphones.Length);
        for (int channel = 0; channel < wind.Channels; channel++)
        {
            double exposure = Math.Exp(0.35 * random.Normal()), first = 0, second = 0, offset = 0;
            Span<float> samples = wind[channel];
            for (int index = 0; index < samples.Length; index++)
            {
                double place = index / (gustSeconds * sampleRate);
                first += lowPass * (random.Between(-1, 1) - first);
                second += lowPass * (first - second);
                offset += highPass * (second - offset);
                samples[index] = (float)((second - offset) * exposure
                    * double.Lerp(gusts[(int)place], gusts[(int)place + 1], place - (int)place));
            }
        }

        double rms = Math.Sqrt(TensorPrimitives.SumOfSquares<float>(wind.All) / wind.All.Length);
        TensorPrimitives.MultiplyAdd(wind.All, (float)(level / rms), microphones.All, microphones.All);
    }
}
