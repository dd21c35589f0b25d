using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Echoes;

/// <summary>
/// A rig's response with the rays' delays taken out, which leaves it smooth enough to interpolate over directions and
/// frequencies. Any thread may use it, and it does not allocate.
/// </summary>
internal sealed class ScatteringTable
{
    /// <summary>From 0 Hz to the top of the band.</summary>
    private const int Steps = 64;

    private static readonly Direction[] Grid = SphereGrid.Fibonacci(900);
    private static readonly SphereInterpolator Interpolator = new(Grid);

    private readonly int _microphones;

    // For each direction, microphones × steps.
    private readonly Vector2[][] _values;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ScatteringTable(IArrayResponse array, double topHz)
    {
        _microphones = array.Microphones;
        _values = [.. Grid.Select(_ => new Vector2[_microphones * (Steps + 1)])];
        (ArrayManifold manifold, RayTable rays) = (array.Towards(Grid), new RayTable(array, Grid));
        var responses = new SpectralFrame(_microphones, Grid.Length);
        for (int step = 0; step <= Steps; step++)
        {
            manifold(topHz * step / Steps, responses);
            rays.Delay(-topHz * step / Steps, responses);
            for (int microphone = 0; microphone < _microphones; microphone++)
            {
                Span<float> real = responses.Real(microphone), imaginary = responses.Imaginary(microphone);
                for (int direction = 0; direction < Grid.Length; direction++)
                {
                    _values[direction][(microphone * (Steps + 1)) + step] = new(real[direction], imaginary[direction]);
                }
            }
        }
    }

    /// <summary>Multiplies the delayed rays of one direction by the table.</summary>
    /// <param name="response">
    /// Vectors of bins, which span the band, × points, of which the microphones are first.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Direction source, Span<ComplexVector> response, int points)
    {
        Span<Neighbour> neighbours = stackalloc Neighbour[SphereInterpolator.Neighbours];
        Span<Vector2> blend = stackalloc Vector2[_values[0].Length];
        Span<float> sum = MemoryMarshal.Cast<Vector2, float>(blend);
        Interpolator.Find(source, neighbours);
        foreach ((int index, float weight) in neighbours)
        {
            TensorPrimitives.MultiplyAdd(MemoryMarshal.Cast<Vector2, float>(_values[index]), weight, sum, sum);
        }

        int vectors = response.Length / points;
        (Lanes ramp, float stepsPerVector) = (Lanes.Indices / Lanes.Count, (float)Steps / vectors);
        for (int microphone = 0; microphone < _microphones; microphone++)
        {
            ReadOnlySpan<Vector2> curve = blend.Slice(microphone * (Steps + 1), Steps + 1);
            Vector2 start = curve[0];
            for (int vector = 0; vector < vectors; vector++)
            {
                float place = (vector + 1) * stepsPerVector;
                int below = Math.Min((int)place, Steps - 1);
                Vector2 end = Vector2.Lerp(curve[below], curve[below + 1], place - below), rise = end - start;
                response[(vector * points) + microphone] *=
                    new ComplexVector(new Lanes(start.X) + (ramp * rise.X), new Lanes(start.Y) + (ramp * rise.Y));
                start = end;
            }
        }
    }
}
