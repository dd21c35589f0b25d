using System.Numerics;
using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests;

/// <summary>The simplest sound fields, whose encoding is known in closed form, and how to measure it.</summary>
internal static class Fields
{
    /// <summary>
    /// A source so far off that its wave is plane. Its pressure at the rig is the signal, a little later.
    /// </summary>
    public static SceneRecording PlaneWave(Rig rig, int rate, Direction source, float[] signal) =>
        new Scene(Shoebox.Anechoic, default, [new([.. signal.Select(sample => sample * 8)], source.At(8))])
            .Record(rig, rate);

    /// <summary>White noise from all sides: independent noises, mixed in each bin to the diffuse covariance.</summary>
    /// <returns>The microphones, and noises of the level that W should have.</returns>
    public static (AudioBuffer Microphones, AudioBuffer Pressure) Diffuse(Rig rig, StftLayout layout, double seconds)
    {
        int count = rig.Microphones.Length;
        var mixer = new MatrixEncoder([.. Enumerable.Range(0, layout.Bins).Select(bin =>
            (new Steering(rig, layout.FrequencyHz(bin)).DiffuseCovariance()
                + Matrix<Complex>.Build.DenseDiagonal(count, 1e-7)).Cholesky().Factor)]);
        AudioBuffer noise = Signals.Noise(count, (int)(seconds * layout.SampleRate));
        SpectralFrame[] frames = Stft.Analyse(layout, noise), mixed = Stft.Analyse(layout, noise);
        frames.Zip(mixed).ToList().ForEach(pair => mixer.Process(pair.First, pair.Second));
        return (Stft.Synthesise(layout, mixed, noise.Length), noise);
    }

    /// <summary>The mean level of some channels within a band.</summary>
    public static double BandDb(AudioBuffer signal, int rate, Range channels, double lowHz, double highHz) =>
        Signals.LevelDb(new ScoredSignal(signal.Copy(channels, ..), new(rate), lowHz, highHz).Samples.All);

    /// <summary>Where the active intensity within a band comes from.</summary>
    public static Direction DirectionIn(AudioBuffer field, int rate, double lowHz, double highHz)
    {
        AudioBuffer band = new ScoredSignal(field.Copy(..4, ..), new(rate), lowHz, highHz).Samples;
        double Flow(int acn) => TensorPrimitives.Dot<float>(band[0], band[acn]);
        return Direction.Towards(new(Flow(3), Flow(1), Flow(2)));
    }
}
