namespace RealtimeEncoder.Engine.Live;

public sealed partial class LiveSession
{
    /// <summary>Hands over the microphones as the device delivers them, on the calling thread.</summary>
    /// <param name="fromStart">Whether to begin where a session that has just started did, and not now.</param>
    public void Listen(InputListener listener, bool fromStart) =>
        InputCapture.Follow(Command(() => Stream), listener, fromStart, CancellationToken.None);
}
