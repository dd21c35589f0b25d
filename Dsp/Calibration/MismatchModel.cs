using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Acoustics;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using Reals = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Explains the inputs' levels and phases in each band, in nepers and radians. In a diffuse field they would be equal
/// but for the capsules' mismatch, which is a gain and the shelves of an <see cref="OctaveEqualiser"/> for each input.
/// A real room adds unknowns of its own, which are fitted too so that they are not blamed on the capsules: the net
/// flow of sound through the rig, and the shade that a sphere or a capsule casts.
/// </summary>
internal sealed class MismatchModel(Rig rig, int sampleRate, double directness)
{
    public const double DecibelsPerNeper = 8.685889638;

    /// <summary>The band, at 500 Hz, that holds the gain. The shelves tilt away from it on both sides.</summary>
    public const int GainBand = 4;

    /// <summary>The distance that sources are taken to have: the flow then gives the 1/r fall across the rig.</summary>
    private const double SourceMetres = 2;

    /// <summary>Even on an open frame, a capsule and its holder shade like a sphere of this radius.</summary>
    private const double CapsuleMetres = 0.01;

    private const double RulerErrorMetres = 0.002, SelfNoise = 0.001;

    /// <summary>Up to this phase across the rig, the phases are linear in the flow.</summary>
    private const double MaxPhaseRadians = 2.5;

    private const int Bands = OctaveEqualiser.Bands;

    private readonly RigShape shape = new(rig);
    private readonly int inputs = rig.Microphones.Length, usableBands = OctaveEqualiser.BandsAt(sampleRate);

    /// <summary>Long waves take half as long again to pass a sphere.</summary>
    private readonly double detour = rig.Boundary == Boundary.Rigid ? 1.5 : 1;

    private int FirstFlow => inputs * Bands;

    private int FirstShade => FirstFlow + 3;

    /// <summary>Where an input's gain (0) or one of its shelves (1 to 9) stands among the unknowns.</summary>
    public static int IndexOf(int input, int term) => (input * Bands) + term;

    /// <summary>The prior variance of each unknown, with the given one for every shelf.</summary>
    public double[] Variances(double shelfVariance) =>
    [
        .. Enumerable.Range(0, FirstFlow).Select(index => index % Bands == 0 ? 100 : shelfVariance),
        .. Enumerable.Repeat((directness * directness / 3) + 1e-3, 3),
        .. Enumerable.Repeat((directness * directness) + 1e-6, inputs),
    ];

    /// <summary>What one neper of a term adds to the logarithm of an input's response.</summary>
    public Complex Term(int term, double hz) => term == 0 ? 1 : term >= usableBands ? 0
        : (DecibelsPerNeper * Complex.Log(OctaveEqualiser.Shelf(term, 1, sampleRate).Response(hz, sampleRate)))
            - (term <= GainBand ? 1 : 0);

    /// <summary>The band's levels and, for long waves, its phases.</summary>
    public IEnumerable<Observation> Observe(RoomBand band)
    {
        Complex[] terms = [.. Enumerable.Range(0, Bands).Select(term => Term(term, band.CentreHz))];
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(inputs);

        // Two inputs' powers vary together by the square of their coherence, and less in a wider band.
        double own = SelfNoise + Math.Pow(band.Wavenumber * RulerErrorMetres, 2);
        Matrix<double> scatter =
            (band.DiffuseCoherence(rig).Map(value => value.MagnitudeSquared()) + (own * identity)) / band.WidthHz;

        // What all inputs share is the sound itself. The shade's pattern changes from one octave to the next.
        Matrix<double> shared = Matrix<double>.Build.Dense(inputs, inputs, 100);
        double shade = Shade(band.Wavenumber), bandsPerOctave = band.CentreHz / (Math.Sqrt(2) * band.WidthHz);
        yield return new(
            Design([.. terms.Select(term => term.Real)], 1 / SourceMetres, shade),
            Centred(band.Covariance.Diagonal().Map(power => Math.Log(power.Real + double.Epsilon) / 2)),
            scatter,
            shared + (Math.Pow(shade * directness / 3, 2) * bandsPerOctave * identity));
        if (band.Wavenumber * detour * shape.WidthMetres < MaxPhaseRadians)
        {
            yield return new(
                Design([.. terms.Select(term => term.Imaginary)], band.Wavenumber * detour, 0),
                Centred(band.Coherence.RowSums().Map(sum => sum.Phase)),
                scatter,
                shared);
        }
    }

    private static Reals Centred(Reals values) => values - values.Average();

    /// <summary>How much a capsule's level varies with the direction of a plane wave.</summary>
    private double Shade(double wavenumber)
    {
        const int Steps = 16;
        double radius = rig.Boundary == Boundary.Rigid ? rig.MeanRadiusMetres : CapsuleMetres;
        Complex[] radial = RadialResponse.Rigid(wavenumber * radius);
        double[] powers = [.. Enumerable.Range(0, Steps)
            .Select(step => RadialResponse.SumOverDegrees(radial, ((2.0 * step) + 1 - Steps) / Steps).MagnitudeSquared())];
        return powers.PopulationStandardDeviation() / powers.Mean() / 2;
    }

    private Matrix<double> Design(double[] terms, double flowPerMetre, double shade)
    {
        var design = Matrix<double>.Build.Dense(inputs, FirstShade + inputs);
        for (int input = 0; input < inputs; input++)
        {
            Position flow = (rig.Microphones[input] - shape.Centroid) * flowPerMetre;
            design.SetRow(input, IndexOf(input, 0), Bands, Reals.Build.Dense(terms));
            design.SetRow(input, FirstFlow, 3, Reals.Build.Dense([flow.X, flow.Y, flow.Z]));
            design[input, FirstShade + input] = shade;
        }

        return design;
    }
}
