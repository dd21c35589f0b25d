namespace RealtimeEncoder.Inference.Physics;

internal static class Silence
{
    /// <summary>
    /// A power far below any signal. Added to a bin, it makes silence look diffuse and keeps states normal numbers.
    /// </summary>
    public const float Power = 1e-24f;
}
