using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Calibration.Claps;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>Finds the claps in a recording as it comes, and measures the rig from them at any time.</summary>
public sealed class ClapListener
{
    public const int MinMicrophones = RigMeasurer.MinMicrophones, MaxMicrophones = RigMeasurer.MaxMicrophones;

    private readonly ClapDetector _detector;
    private readonly RigDocument? _rough;
    private readonly string _name;

    /// <param name="rough">The rig as it is believed to be, or null.</param>
    /// <param name="name">What to call the rig if there is no rough one.</param>
    public ClapListener(int inputs, int sampleRate, RigDocument? rough, string name)
    {
        Require(inputs);
        (_detector, _rough, _name) = (new(inputs, new StftLayout(sampleRate).SampleRate), rough, name);
    }

    /// <inheritdoc cref="ClapDetector.Revision"/>
    public int Revision => _detector.Revision;

    /// <inheritdoc cref="RigMeasurer.Require"/>
    public static void Require(int inputs) => RigMeasurer.Require(inputs);

    /// <param name="block">The inputs as the device delivered them.</param>
    public void Write(AudioBuffer block, int frames) => _detector.Write(block, frames);

    /// <summary>From the claps so far.</summary>
    public RigMeasurement Measure() => RigMeasurement.Of(_detector, _rough, _name);

    /// <summary>At the end of the recording.</summary>
    public RigMeasurement Finish()
    {
        _detector.Finish();
        return Measure();
    }
}
