using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Formats.Audio;

/// <summary>A rig's recording, and AmbiX of the same sound that is aligned with it to the sample.</summary>
internal sealed class ReferencePair : IDisposable
{
    private readonly AudioReader microphones;
    private readonly AudioReader reference;
    private readonly RigDocument rig;

    /// <param name="order">The lowest order that the reference may have.</param>
    public ReferencePair(string microphonesPath, string referencePath, RigDocument rig, AmbisonicOrder order)
    {
        this.rig = rig;
        microphones = AudioReader.Open(microphonesPath);
        try
        {
            reference = AudioReader.Open(referencePath);
            int count = rig.Rig.Microphones.Length;
            Require(microphones.Channels == count,
                $"'{microphonesPath}' has {microphones.Channels} channels; give the rig's {count}.");
            Require(
                reference.Channels >= order.Channels() && !reference.IsFuMa,
                $"'{referencePath}' is not AmbiX of {order.Channels()} channels or more; give such a reference.");
            Require(
                (SampleRate, Frames) == (reference.SampleRate, reference.Frames) && Frames > 0,
                $"'{microphonesPath}' and its reference are empty or differ in rate or length; cut them alike.");
        }
        catch
        {
            microphones.Dispose();
            reference?.Dispose();
            throw;
        }
    }

    public int SampleRate => microphones.SampleRate;

    public long Frames => microphones.Frames;

    /// <summary>With the rig's corrections, and up to second order. What lies past the end is silent.</summary>
    public SceneRecording Read(long start, int frames)
    {
        microphones.Position = reference.Position = start;
        (AudioBuffer heard, AudioBuffer truth) = (new(microphones.Channels, frames), new(reference.Channels, frames));
        microphones.Read(heard, frames);
        reference.Read(truth, frames);
        rig.CreateConditioner(SampleRate).Process(heard, frames);
        foreach (ref float sample in truth.All)
        {
            sample = float.IsFinite(sample) ? sample : 0;
        }

        return new(heard, truth.Copy(..Math.Min(Harmonics.Count, truth.Channels), ..));
    }

    public void Dispose()
    {
        microphones.Dispose();
        reference.Dispose();
    }

    private static void Require(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidInputException(otherwise);
        }
    }
}
