using System.Numerics.Tensors;

namespace RealtimeEncoder.Engine.Setup;

/// <summary>
/// Tells which microphone was tapped. Sound through the air reaches all the capsules of a small rig about equally, so
/// a tap is a sudden peak that one input has and the others lack. One thread uses it, and it does not allocate.
/// </summary>
internal sealed class TapDetector(int inputs)
{
    /// <summary>The stretch of time that each set of peaks covers.</summary>
    public const double WindowSeconds = 0.05;

    /// <summary>6 dB over every other input, 15 dB over its own background, and above −50 dBFS.</summary>
    private const float OverOthers = 2, OverBackground = 5.6f, Quietest = 0.003f;

    /// <summary>The frame rings after a tap.</summary>
    private const int WindowsOfRinging = 5;

    private const float BackgroundSpeed = 0.2f;

    private readonly float[] _background = [.. Enumerable.Repeat(float.NaN, inputs)];
    private int _windowsToWait;

    /// <summary>The input, from 0, that was tapped in the window with these peak magnitudes, if any.</summary>
    public int? Next(ReadOnlySpan<float> peaks)
    {
        int loudest = TensorPrimitives.IndexOfMax(peaks);
        bool tapped = _windowsToWait == 0 && peaks[loudest] > Math.Max(Quietest, OverBackground * _background[loudest]);
        for (int input = 0; input < peaks.Length; input++)
        {
            tapped &= input == loudest || peaks[loudest] > OverOthers * peaks[input];
            _background[input] = float.IsFinite(_background[input])
                ? float.Lerp(_background[input], peaks[input], BackgroundSpeed)
                : peaks[input];
        }

        _windowsToWait = tapped ? WindowsOfRinging : Math.Max(0, _windowsToWait - 1);
        return tapped ? loudest : null;
    }
}
