using RealtimeEncoder.Dsp.Conditioning;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>What is wrong with an input that no correction can mend.</summary>
internal enum InputFault
{
    None,

    /// <summary>It stays far below the others.</summary>
    Silent,

    /// <summary>It falls far below the others for a time.</summary>
    Intermittent,

    /// <summary>It carries a signal, but not the sound at the rig.</summary>
    Unrelated,

    /// <summary>It carries the same signal as another.</summary>
    Duplicate,
}

/// <summary>What calibration found for one input.</summary>
/// <param name="Microphone">The position in the rig, from 0, of the capsule that the input is plugged into.</param>
/// <param name="Correction">What makes it match the others.</param>
/// <param name="Fault">What makes it unusable.</param>
internal sealed record InputCalibration(int Microphone, InputCorrection Correction, InputFault Fault = InputFault.None)
{
    /// <summary>How much more noise of its own it has than the others, once it is trimmed.</summary>
    public double ExcessNoiseDb { get; init; }

    public bool IsDead => Fault != InputFault.None;
}

internal sealed record CalibrationResult(IReadOnlyList<InputCalibration> Inputs)
{
    /// <summary>The standard error of the least certain trim.</summary>
    public double UncertaintyDb { get; init; }

    /// <inheritdoc cref="Wiring.Directness"/>
    public double Directness { get; init; }

    /// <inheritdoc cref="CovarianceEstimator.ClippedShare"/>
    public double ClippedShare { get; init; }

    /// <summary>The top of the highest band that held sound.</summary>
    public double HighestHz { get; init; }

    /// <inheritdoc cref="LayoutCheck.Doubtful"/>
    public IReadOnlyList<int> Doubtful { get; init; } = [];

    /// <inheritdoc cref="LayoutCheck.IsKnownWrong"/>
    public bool IsOrderKnownWrong { get; init; }

    /// <inheritdoc cref="Wiring.Uncompared"/>
    public IReadOnlyList<int> UnknownPolarities { get; init; } = [];

    /// <inheritdoc cref="LayoutCheck.ApparentScale"/>
    public double? ApparentScale { get; init; }
}
