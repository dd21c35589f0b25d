using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Engine.Monitoring;

/// <summary>A gain for two channels that reaches each new value along a straight line of fixed length.</summary>
internal sealed class Fader(int fadeSamples, float initialGain)
{
    private float _target = initialGain;
    private float _slope;
    private int _samplesLeft;

    public bool IsSilent => _target == 0 && _samplesLeft == 0;

    public void Process(float target, AudioBuffer ears, int frames)
    {
        if (target != _target)
        {
            _slope = (_target + (_slope * _samplesLeft) - target) / fadeSamples;
            _target = target;
            _samplesLeft = fadeSamples;
        }

        for (int ear = 0; ear < 2; ear++)
        {
            Span<float> samples = ears[ear][..frames];
            for (int frame = 0; frame < samples.Length; frame++)
            {
                samples[frame] *= target + (_slope * Math.Max(0, _samplesLeft - frame - 1));
            }
        }

        _samplesLeft = Math.Max(0, _samplesLeft - frames);
    }
}
