using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>How a built rig differs from its description. Errors are standard deviations.</summary>
/// <param name="SnrDb">Of white sensor noise, against the mean level at the microphones.</param>
internal readonly record struct RigFlaws(double SnrDb, double GainErrorDb = 0, double PositionErrorMetres = 0);

/// <summary>A scene, heard by a rig with flaws that the encoder is not told about.</summary>
internal sealed record Trial(Scene Scene, Rig Rig, RigFlaws Flaws, int Seed)
{
    public SceneRecording Record(int sampleRate)
    {
        var random = new Random(Seed);
        SceneRecording recording = Scene.Record(AsBuilt(random), sampleRate);
        AudioBuffer microphones = recording.Microphones;
        double noise = Math.Sqrt(TensorPrimitives.SumOfSquares<float>(microphones.All) / microphones.All.Length)
            * Math.Pow(10, -Flaws.SnrDb / 20);
        for (int channel = 0; channel < microphones.Channels; channel++)
        {
            double gain = Math.Pow(10, Flaws.GainErrorDb * random.Normal() / 20);
            foreach (ref float sample in microphones[channel])
            {
                // Uniform noise of unit variance: Gaussian in every STFT bin, and quicker to draw.
                sample = (float)((gain * sample) + (noise * Math.Sqrt(12) * (random.NextDouble() - 0.5)));
            }
        }

        return recording;
    }

    /// <summary>A capsule on a sphere slips along it, and none ends up inside.</summary>
    private Rig AsBuilt(Random random)
    {
        double error = Math.Min(Flaws.PositionErrorMetres, Rig.MeanRadiusMetres / 12), baffle = Rig.BaffleRadiusMetres;
        bool isFlush = Rig is { Boundary: Boundary.Rigid, SphereRadiusMetres: null };
        return Rig.Responses is not null ? Rig : Rig.WithPositions(Rig.Microphones
            .Select(place => place + (random.Offset() * error))
            .Select(place => isFlush || place.Length < baffle ? Direction.Towards(place).At(baffle) : place));
    }
}
