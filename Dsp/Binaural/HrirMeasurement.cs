using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Binaural;

/// <summary>What each ear hears of an impulse from one direction.</summary>
internal sealed record HrirMeasurement(Direction Direction, EarResponse Left, EarResponse Right);

/// <summary>An impulse response, and a delay that is stored apart from it and may be fractional.</summary>
internal readonly record struct EarResponse(ReadOnlyMemory<float> Samples, double DelaySamples = 0);
