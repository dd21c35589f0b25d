namespace RealtimeEncoder.Formats.Takes;

/// <summary>A take's JSON has these names in camel case, so one may be added and none may change.</summary>
public enum IncidentKind
{
    /// <summary>The linear estimate stood in for the neural one, wholly or in a fade.</summary>
    Fallback,

    /// <summary>The device lost audio.</summary>
    Xrun,

    /// <summary>By the computer's clock, the device does not run at the rate that it and the files state.</summary>
    WrongRate,

    /// <summary>The disk stalled for longer than the buffer lasts, and the files hold silence.</summary>
    DiskStall,

    /// <summary>An input delivered NaN, infinity or an absurd level, which was encoded as silence.</summary>
    InvalidSamples,

    /// <summary>The engine or the user changed how the microphones are encoded.</summary>
    SettingChanged,

    /// <summary>
    /// A plug-in failed and was bypassed, or the plug-ins were late and the sound went by without them.
    /// </summary>
    PluginFailed,

    /// <summary>An input reached full scale.</summary>
    Clip,

    /// <summary>An input held one value, or was far below the rig's other microphones.</summary>
    DeadInput,

    /// <summary>A capsule clicked or dropped out again and again, and the encoder did without it.</summary>
    CracklingInput,

    /// <summary>An input carried the same signal as another.</summary>
    CopiedInput,

    /// <summary>A capsule's polarity was the opposite of the others'.</summary>
    ReversedInput,

    /// <summary>A capsule was much louder than the others.</summary>
    LoudInput,

    /// <summary>A capsule was much quieter than the others.</summary>
    QuietInput,

    /// <summary>An input had mains hum that the others did not.</summary>
    Hum,

    /// <summary>Wind buffeted the rig's capsules.</summary>
    Wind,

    /// <summary>The timecode did not go on from where it was. The take keeps the stamp of its first sample.</summary>
    TimecodeJump,

    /// <summary>The encoder threw. The AmbiX and binaural files hold silence, and the microphones are whole.</summary>
    EncoderFailed,

    /// <summary>The binaural renderer threw, and its file holds silence from here on.</summary>
    BinauralFailed,

    /// <summary>The inputs could not be checked from here on, so their faults are not marked.</summary>
    InspectionFailed,

    /// <summary>The computer shut down or logged the user off, which ended the take.</summary>
    Shutdown,
}
