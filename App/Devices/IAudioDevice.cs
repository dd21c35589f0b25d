namespace RealtimeEncoder.Devices;

/// <summary>
/// An open audio device. Disposing it stops the stream: once that returns, the callback is not running and will not
/// run again. Members may be used from any thread but the audio thread.
/// </summary>
public interface IAudioDevice : IDisposable
{
    DeviceFormat Format { get; }

    /// <summary>
    /// Completes when the stream cannot go on as it was opened, and never because of disposal. The owner then
    /// disposes the device, and may open it again.
    /// </summary>
    Task<DeviceEnd> Ended { get; }

    /// <summary>The sample rate by the system's clock, while that is not the one in <see cref="Format"/>.</summary>
    int? DisagreeingRate => null;

    /// <summary>Starts the stream, once.</summary>
    void Start(AudioCallback callback);

    /// <summary>Tells other programs how long sound takes from the inputs to each kind of output.</summary>
    void ReportLatency(int ambisonicSamples, int phonesSamples)
    {
    }

    /// <summary>Opens the driver's own settings window. False if there is none.</summary>
    bool ShowControlPanel() => false;
}

/// <summary>Runs on the audio thread: it must not allocate, lock, wait or do I/O.</summary>
public delegate void AudioCallback(in DeviceBlock block);
