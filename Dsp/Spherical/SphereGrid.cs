namespace RealtimeEncoder.Dsp.Spherical;

internal static class SphereGrid
{
    /// <summary>Directions on a golden-angle spiral, each of which stands for the same area.</summary>
    public static Direction[] Fibonacci(int count)
    {
        double goldenAngleDegrees = 180 * (3 - Math.Sqrt(5));
        return [.. Enumerable.Range(0, count).Select(index => Direction.FromDegrees(
            index * goldenAngleDegrees, double.RadiansToDegrees(Math.Asin(1 - (((2.0 * index) + 1) / count)))))];
    }
}
