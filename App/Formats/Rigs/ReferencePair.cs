using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;
using static RealtimeEncoder.Dsp.InvalidInputException;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>A rig's recording, and AmbiX of the same sound that is aligned with it to the sample.</summary>
public sealed class ReferencePair : IDisposable
{
    private readonly AudioReader _microphones;
    private readonly AudioReader _reference;
    private readonly RigDocument _rig;

    /// <param name="order">The lowest order that the reference may have.</param>
    public ReferencePair(string microphonesPath, string referencePath, RigDocument rig, AmbisonicOrder order)
    {
        _rig = rig;
        _microphones = AudioReader.Open(microphonesPath);
        try
        {
            _reference = AudioReader.Open(referencePath);
            int count = rig.Rig.Microphones.Length;
            Require(
                _microphones.Channels == count,
                $"'{microphonesPath}' has {_microphones.Channels} channels; give the rig's {count}.");
            Require(
                _reference.Channels >= order.Channels() && !_reference.IsFuMa,
                $"'{referencePath}' is not AmbiX of {order.Channels()} channels or more; give such a reference.");
            Require(
                (SampleRate, Frames) == (_reference.SampleRate, _reference.Frames) && Frames > 0,
                $"'{microphonesPath}' and its reference are empty or differ in rate or length; cut them alike.");
        }
        catch
        {
            _microphones.Dispose();
            _reference?.Dispose();
            throw;
        }
    }

    public int SampleRate => _microphones.SampleRate;

    public long Frames => _microphones.Frames;

    /// <summary>With the rig's corrections. What lies past the end is silent.</summary>
    /// <param name="order">The highest order that is kept of the reference.</param>
    public (AudioBuffer Microphones, AudioBuffer Ambisonics) Read(
        long start, int frames, AmbisonicOrder order = AmbisonicOrder.Second)
    {
        _microphones.Position = _reference.Position = start;
        var heard = new AudioBuffer(_microphones.Channels, frames);
        var truth = new AudioBuffer(_reference.Channels, frames);
        _microphones.Read(heard, frames);
        _reference.Read(truth, frames);
        new InputConditioner(_rig.Inputs, _rig.HighPassHz, SampleRate).Process(heard, frames);
        SampleGuard.Clean(truth.All);

        // Channels beyond the last whole order, such as head-locked stereo, are no harmonics.
        int wholeOrders = (int)Math.Sqrt(truth.Channels);
        return (heard, truth.Copy(..Math.Min(order.Channels(), wholeOrders * wholeOrders), ..));
    }

    public void Dispose()
    {
        _microphones.Dispose();
        _reference.Dispose();
    }
}
