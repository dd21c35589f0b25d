namespace RealtimeEncoder.Dsp.Threading;

/// <summary>
/// Takes what a callback uses away from the audio thread without asking the device, which may have hung.
/// </summary>
internal sealed class CallbackGate
{
    private const int Open = 0;
    private const int Entered = 1;
    private const int Shut = 2;

    private int _state;

    /// <summary>Audio thread. After true, call <see cref="Leave"/>.</summary>
    public bool TryEnter() => Interlocked.CompareExchange(ref _state, Entered, Open) == Open;

    public void Leave() => Interlocked.And(ref _state, ~Entered);

    /// <summary>Returns once the callback has left for the last time.</summary>
    public void Close()
    {
        while ((Interlocked.Or(ref _state, Shut) & Entered) != 0)
        {
            Thread.Sleep(1);
        }
    }
}
