using System.Numerics;
using RealtimeEncoder.Engine.Live.Metering;

namespace RealtimeEncoder.Desktop.Controls;

/// <summary>A <see cref="DirectionMap"/> as pixels. It is interpolated first, so a source is a smooth spot.</summary>
internal static class MapPicture
{
    public const int Columns = DirectionMap.Columns * PixelsPerCell, Rows = DirectionMap.Rows * PixelsPerCell;

    private const int PixelsPerCell = 6;

    /// <summary>From silence to the loudest direction, rising steadily in lightness.</summary>
    private static readonly int[] Colours = Ramp(0x0D1015, 0x10283C, 0x13506A, 0x1A8790, 0x3FCFBE, 0xB4F0C8, 0xFFFBE0);

    /// <summary>Writes one row of ARGB pixels. The map wraps round at the back.</summary>
    public static void PaintRow(ReadOnlySpan<byte> cells, int y, Span<int> pixels)
    {
        const int Wide = DirectionMap.Columns;
        Span<float> blended = stackalloc float[Wide];
        (int row, Vector4 down) = Neighbours(y);
        for (int tap = 0; tap < 4; tap++)
        {
            int start = Math.Clamp(row - 1 + tap, 0, DirectionMap.Rows - 1) * Wide;
            for (int column = 0; column < Wide; column++)
            {
                blended[column] += down[tap] * cells[start + column];
            }
        }

        for (int x = 0; x < Columns; x++)
        {
            (int column, Vector4 across) = Neighbours(x);
            float level = 0;
            for (int tap = 0; tap < 4; tap++)
            {
                level += across[tap] * blended[(column - 1 + tap + Wide) % Wide];
            }

            pixels[x] = Colours[Math.Clamp((int)level, 0, 255)];
        }
    }

    private static int[] Ramp(params int[] stops) => [.. Enumerable.Range(0, 256).Select(level =>
    {
        double place = level / 256.0 * (stops.Length - 1);
        int Part(int shift) => (int)double.Lerp(
            (stops[(int)place] >> shift) & 255, (stops[(int)place + 1] >> shift) & 255, place % 1) << shift;
        return (255 << 24) | Part(16) | Part(8) | Part(0);
    })];

    /// <summary>The cell before a pixel, and the Catmull-Rom weights of the four cells around it.</summary>
    private static (int Cell, Vector4 Weights) Neighbours(int pixel)
    {
        float place = ((pixel + 0.5f) / PixelsPerCell) - 0.5f;
        float t = place - MathF.Floor(place), u = 1 - t;
        return ((int)MathF.Floor(place), new(
            -t * u * u / 2, u + (t * u * (1 - (1.5f * t))), t + (t * u * (1 - (1.5f * u))), -u * t * t / 2));
    }
}
