using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>How a built rig differs from its description. Errors are standard deviations.</summary>
/// <param name="SnrDb">How far white sensor noise lies below the mean level at the microphones.</param>
internal readonly record struct RigFlaws(double SnrDb, double GainErrorDb = 0, double PositionErrorMetres = 0)
{
    /// <summary>The level of gusts that differ on every capsule, relative to the mean level.</summary>
    public double? WindDb { get; init; }

    /// <summary>How much more one capsule hisses than the others.</summary>
    public double HissDb { get; init; }

    /// <summary>From then on, one capsule gives only its preamplifier's hiss.</summary>
    public double? DiesAtSeconds { get; init; }
}

/// <summary>A scene, heard by a rig with flaws that the encoder is not told about.</summary>
internal sealed record Trial(Scene Scene, Rig Rig, RigFlaws Flaws, int Seed)
{
    public SceneRecording Record(int sampleRate)
    {
        var random = new Random(Seed);
        SceneRecording recording = Scene.Record(AsBuilt(random), sampleRate);
        AudioBuffer microphones = recording.Microphones;
        double level = Math.Sqrt(TensorPrimitives.SumOfSquares<float>(microphones.All) / microphones.All.Length);
        int faulty = Seed % microphones.Channels;
        for (int channel = 0; channel < microphones.Channels; channel++)
        {
            double gain = Math.Pow(10, Flaws.GainErrorDb * random.Normal() / 20);
            double noise = level * Math.Pow(10, ((channel == faulty ? Flaws.HissDb : 0) - Flaws.SnrDb) / 20);
            foreach (ref float sample in microphones[channel])
            {
                // Uniform noise of unit variance: Gaussian in every STFT bin, and quicker to draw.
                sample = (float)((gain * sample) + (noise * Math.Sqrt(12) * (random.NextDouble() - 0.5)));
            }
        }

        if (Flaws.WindDb is { } windDb)
        {
            Wind.Add(microphones, sampleRate, level * Math.Pow(10, windDb / 20), random);
        }

        int death = (int)Math.Min(microphones.Length, (Flaws.DiesAtSeconds ?? double.PositiveInfinity) * sampleRate);
        foreach (ref float sample in microphones[faulty][death..])
        {
            sample = (float)(level * Math.Pow(10, -(Flaws.SnrDb + 10) / 20) * random.Between(-1.7, 1.7));
        }

        return recording;
    }

    /// <summary>A capsule on a sphere slips along it, and none ends up inside.</summary>
    private Rig AsBuilt(Random random)
    {
        double error = Math.Min(Flaws.PositionErrorMetres, Rig.MeanRadiusMetres / 12), baffle = Rig.BaffleRadiusMetres;
        return Rig.Responses is not null ? Rig : Rig.WithPositions(Rig.Microphones
            .Select(place => place + (random.Offset() * error))
            .Select(place => Rig.IsFlush || place.Length < baffle ? Direction.Towards(place).At(baffle) : place));
    }
}
