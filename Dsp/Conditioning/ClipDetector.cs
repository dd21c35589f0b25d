using System.Runtime.CompilerServices;

namespace RealtimeEncoder.Dsp.Conditioning;

/// <summary>
/// Finds the samples of one input that have clipped. An integer converter clips at full scale. A floating-point one
/// has room beyond that, so once an input has been there, only a flat top is a clip.
/// </summary>
/// <param name="hasHeadroom">Whether the input is known from the start to have such room.</param>
internal struct ClipDetector(bool hasHeadroom)
{
    /// <summary>Within 0.01 dB of full scale, which the largest 16-bit sample is too.</summary>
    public const float Level = 0.999f;

    /// <summary>
    /// How many equal samples make a flat top beyond full scale. Sound that is this loud has two equal floats by
    /// chance several times a minute.
    /// </summary>
    private const int FlatTopSamples = 3;

    private bool _hasHeadroom = hasHeadroom;
    private float _last;
    private int _equalSamples;

    /// <summary>Looks at the next samples. Does not allocate.</summary>
    /// <returns>How many have clipped, and the indices of the first and the last of those.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Count, int First, int Last) Process(ReadOnlySpan<float> samples)
    {
        foreach (float sample in samples)
        {
            _hasHeadroom |= MathF.Abs(sample) is > 1 and < float.PositiveInfinity;
        }

        (int Count, int First, int Last) clips = default;
        for (int index = 0; index < samples.Length; _last = samples[index++])
        {
            float magnitude = MathF.Abs(samples[index]);
            int needed = !_hasHeadroom ? 1 : magnitude <= 1 ? 2 : FlatTopSamples;
            _equalSamples = samples[index] == _last ? Math.Min(_equalSamples + 1, FlatTopSamples) : 1;
            if (magnitude is >= Level and < float.PositiveInfinity && _equalSamples >= needed)
            {
                clips = (clips.Count + 1, clips.Count == 0 ? index : clips.First, index);
            }
        }

        return clips;
    }
}
