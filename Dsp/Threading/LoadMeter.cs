using System.Diagnostics;

namespace RealtimeEncoder.Dsp.Threading;

/// <summary>The share of real time that a thread spends at work, averaged over about a second of audio.</summary>
internal sealed class LoadMeter(int sampleRate)
{
    private volatile float _load;

    /// <summary>Any thread.</summary>
    public float Load => _load;

    /// <summary>The measured thread, when it has done the work on some samples that it began at a timestamp.</summary>
    public void Add(long startTimestamp, int frames)
    {
        float audioSeconds = (float)frames / sampleRate;
        float workSeconds = (float)(Stopwatch.GetTimestamp() - startTimestamp) / Stopwatch.Frequency;
        _load = (_load * (1 - audioSeconds)) + workSeconds;
    }
}
