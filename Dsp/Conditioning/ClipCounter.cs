namespace RealtimeEncoder.Dsp.Conditioning;

/// <summary>Counts the clipped samples of some raw inputs.</summary>
internal sealed class ClipCounter(int inputs)
{
    private readonly long[] _clipped = new long[inputs];
    private readonly ClipDetector[] _detectors = new ClipDetector[inputs];

    /// <summary>How many have clipped since the start. Any thread.</summary>
    public long ClippedSamples(int input) => Volatile.Read(ref _clipped[input]);

    /// <summary>Audio thread.</summary>
    public void Process(AudioBuffer buffer, int frames)
    {
        for (int input = 0; input < inputs; input++)
        {
            int count = _detectors[input].Process(buffer[input][..frames]).Count;
            Volatile.Write(ref _clipped[input], _clipped[input] + count);
        }
    }
}
