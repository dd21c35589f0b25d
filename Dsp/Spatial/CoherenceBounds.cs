using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Dsp.Spatial;

/// <summary>
/// How much two microphones can differ on sound: the largest |xᵢ − xⱼ|² that any plane wave gives, over the median
/// power, once each is equalised. It is (k·d)² for close omnis, and never small for cardioids.
/// </summary>
internal sealed class CoherenceBounds
{
    private static readonly Direction[] Grid = SphereGrid.Fibonacci(64);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public CoherenceBounds(IArrayResponse array, StftLayout layout)
    {
        int count = array.Microphones;
        Equalisers = new(count, CapsuleState.NoiseBins);
        Differences = new(count * (count - 1) / 2, CapsuleState.NoiseBins);
        var responses = new SpectralFrame(count, Grid.Length);
        ArrayManifold manifold = array.Towards(Grid);
        Span<ComplexVector> h = stackalloc ComplexVector[count];
        Span<Lanes> powers = stackalloc Lanes[count];
        for (int bin = 0; bin < CapsuleState.NoiseBins; bin++)
        {
            manifold(layout.FrequencyHz(bin), responses);
            for (int microphone = 0; microphone < count; microphone++)
            {
                Equalisers[microphone, bin] = EqualiserOf(responses, microphone);
            }

            for (int vector = 0; vector < responses.VectorCount; vector++)
            {
                responses.Read(vector, h);
                for (int microphone = 0; microphone < count; microphone++)
                {
                    h[microphone] *= (Equalisers.Real(microphone)[bin], Equalisers.Imaginary(microphone)[bin]);
                    powers[microphone] = h[microphone].Power;
                }

                Widen(bin, h, Median(powers) + new Lanes(1e-3f));
            }
        }
    }

    /// <summary>Microphones × bins: gives each unit power in a diffuse field, and the phase of the pressure.</summary>
    public SpectralFrame Equalisers { get; }

    /// <summary>Pairs × bins, in the order (0, 1), (0, 2) … (1, 2) …</summary>
    public AudioBuffer Differences { get; }

    /// <summary>In each lane; the upper of two middle values. Sorts the values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Lanes Median(Span<Lanes> values)
    {
        for (int sorted = 1; sorted < values.Length; sorted++)
        {
            for (int at = sorted; at > 0; at--)
            {
                (values[at - 1], values[at]) =
                    (Vector.MinNative(values[at - 1], values[at]), Vector.MaxNative(values[at - 1], values[at]));
            }
        }

        return values[values.Length / 2];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Complex EqualiserOf(SpectralFrame responses, int microphone)
    {
        (ComplexVector sum, Lanes squares) = (default, default);
        for (int vector = 0; vector < responses.VectorCount; vector++)
        {
            ComplexVector value = ComplexVector.Of(responses, microphone, vector);
            (sum, squares) = (sum + value, squares + value.Power);
        }

        Complex mean = new Complex(Vector.Sum(sum.Real), Vector.Sum(sum.Imaginary)) / Grid.Length;
        double level = Math.Sqrt(Vector.Sum(squares) / Grid.Length) + 1e-3;
        return Complex.FromPolarCoordinates(1 / level, mean.Magnitude > level / 2 ? -mean.Phase : 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Widen(int bin, ReadOnlySpan<ComplexVector> h, Lanes median)
    {
        for (int first = 0, pair = 0; first < h.Length; first++)
        {
            for (int second = first + 1; second < h.Length; second++, pair++)
            {
                Lanes ratios = (h[first] - h[second]).Power / median;
                ref float largest = ref Differences[pair][bin];
                for (int lane = 0; lane < Lanes.Count; lane++)
                {
                    largest = ratios[lane] > largest ? ratios[lane] : largest;
                }
            }
        }
    }
}
