using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Pipeline;

namespace RealtimeEncoder.Cli.Terminal;

/// <summary>What the keyboard does to a running session.</summary>
internal sealed class LiveKeys(LiveSession session, TimeProvider? clock = null)
{
    public const string Help = "R record/stop  M mark  A neural/linear  [ ] detail  + - level  1-9 solo  Q quit";

    private const double LevelStepDb = 2;
    private const double DetailStep = 0.1;

    /// <summary>Longer than a keyboard waits before it repeats a held key.</summary>
    private static readonly TimeSpan RepeatDelay = TimeSpan.FromSeconds(1);

    private readonly TimeProvider _clock = clock ?? TimeProvider.System;
    private readonly MonitorMode _modeWithoutSolo =
        session.Settings.Monitor.Mode is not MonitorMode.Solo and var mode ? mode : MonitorMode.Binaural;

    private long _recordKeyTimestamp;

    public void Press(ConsoleKeyInfo key)
    {
        (EncoderSettings encoder, MonitorSettings monitor) = (session.Settings.Encoder, session.Settings.Monitor);
        switch (char.ToUpperInvariant(key.KeyChar))
        {
            case 'R':
                StartOrStop();
                break;
            case 'M':
                session.AddMarker();
                break;
            case 'X':
                session.ClearClips();
                break;
            case 'C':
                session.Recentre();
                break;
            case 'P':
                session.ShowControlPanel();
                break;
            case 'A':
                bool neural = encoder.Kind == EncoderKind.Neural;
                Apply(encoder with { Kind = neural ? EncoderKind.Linear : EncoderKind.Neural });
                break;
            case '[' or ']':
                double detail = encoder.Detail + (key.KeyChar == '[' ? -DetailStep : DetailStep);
                Apply(encoder with { Detail = Math.Clamp(Math.Round(detail, 3), 0, 1) });
                break;
            case '+' or '=' or '-':
                double db = monitor.LevelDb + (key.KeyChar == '-' ? -LevelStepDb : LevelStepDb);
                db = Math.Clamp(db, MonitorSettings.MinLevelDb, MonitorSettings.MaxLevelDb);
                Apply(monitor with { LevelDb = db });
                break;
            case ',' or '.':
                // Digits do not reach the microphones beyond the ninth.
                int count = session.Settings.Rig.Inputs.Count + session.Settings.Auxiliary.Tracks.Count;
                int step = key.KeyChar == '.' ? 1 : count - 1;
                int next = monitor.Mode == MonitorMode.Solo ? ((monitor.SoloInput - 1 + step) % count) + 1 : 1;
                Apply(monitor with { Mode = MonitorMode.Solo, SoloInput = next });
                break;
            case >= '0' and <= '9':
                int input = key.KeyChar - '0';
                Apply(input == 0 || (monitor.Mode, monitor.SoloInput) == (MonitorMode.Solo, input)
                    ? monitor with { Mode = _modeWithoutSolo }
                    : monitor with { Mode = MonitorMode.Solo, SoloInput = input });
                break;
        }
    }

    /// <summary>A terminal cannot tell a held key from many presses, so a quick second R never stops a take.</summary>
    private void StartOrStop()
    {
        bool mayBeRepeat = _clock.GetElapsedTime(_recordKeyTimestamp) < RepeatDelay;
        if (session.CurrentStatus.Take is null)
        {
            session.StartTake();
        }
        else if (!mayBeRepeat)
        {
            _ = session.StopTakeAsync();
        }

        _recordKeyTimestamp = _clock.GetTimestamp();
    }

    private void Apply(EncoderSettings encoder) => session.Apply(session.Settings with { Encoder = encoder });

    private void Apply(MonitorSettings monitor) => session.Apply(session.Settings with { Monitor = monitor });
}
