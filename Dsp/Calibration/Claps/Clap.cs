namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>One clap as the inputs heard it.</summary>
/// <param name="Seconds">When it was loudest, from the start of the recording.</param>
/// <param name="Excerpt">The sound round it, without its bass.</param>
/// <param name="Onsets">Roughly where it begins in each input of the excerpt, in samples.</param>
/// <param name="Energy">Of its loudest two milliseconds, summed over the inputs.</param>
/// <param name="Sharpness">The product of how steeply it rises and decays, and of its share of treble.</param>
internal sealed record Clap(
    double Seconds, AudioBuffer Excerpt, int[] Onsets, double Energy, double Sharpness, bool IsClipped);
