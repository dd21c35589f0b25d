using System.Numerics;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Binaural;

/// <summary>Turns a nine-channel field against the listener's head, so that sources stay where they are.</summary>
internal sealed class HeadRotator
{
    private const int Channels = Harmonics.Count;
    private const double GlideSeconds = 0.005;

    private readonly GainMatrix _matrix;
    private readonly float[] _gains = new float[Channels * Channels];
    private Quaternion _head;

    public HeadRotator(int sampleRate, Quaternion head)
    {
        _matrix = new GainMatrix(Channels, Channels, (int)(GlideSeconds * sampleRate));
        JumpTo(head);
    }

    public void JumpTo(Quaternion head) => _matrix.JumpTo(GainsFor(head));

    /// <summary>Glides to <paramref name="head"/> within 5 ms. Does not allocate.</summary>
    public void Process(Quaternion head, AudioBuffer field, AudioBuffer turned, int frames)
    {
        if (head != _head)
        {
            _matrix.GlideTo(GainsFor(head));
        }

        _matrix.Process(field, turned, frames);
    }

    private float[] GainsFor(Quaternion head)
    {
        _head = head;
        HarmonicRotation.Fill(Rotation.FromQuaternion(head.W, -head.X, -head.Y, -head.Z), _gains);
        return _gains;
    }
}
