using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Pipeline;

namespace RealtimeEncoder.Engine.Setup;

/// <summary>
/// A rig is calibrated or measured with the outputs silent, or loudspeakers would feed it its own sound.
/// </summary>
public static class Listening
{
    /// <summary>For a session that only hears its inputs.</summary>
    public static SessionSettings ForListening(this SessionSettings settings) => settings with
    {
        Encoder = new EncoderSettings { Kind = EncoderKind.Linear },
        Monitor = new MonitorSettings { Muted = true },
        OutputsMuted = true,
    };

    /// <summary>For a session that goes on afterwards.</summary>
    internal static T WhileMuted<T>(this LiveSession session, Func<T> listen)
    {
        SessionSettings before = session.Settings;
        SessionSettings muted = before with { Monitor = before.Monitor with { Muted = true }, OutputsMuted = true };
        session.Apply(muted);
        try
        {
            return listen();
        }
        finally
        {
            session.Apply(ReferenceEquals(session.Settings, muted) ? before : session.Settings);
        }
    }
}
