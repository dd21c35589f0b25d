using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using Reals = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace RealtimeEncoder.Dsp.Calibration;

/// <summary>
/// Explains the inputs' levels and phases in each band, in nepers and radians. In a diffuse field they would be equal
/// but for the capsules' mismatch, which is a gain and a few first-order shelves for each input.
/// A real room adds unknowns of its own, which are fitted too so that they are not blamed on the capsules: the net
/// flow of sound through the rig, and the shade that a sphere or a capsule casts.
/// </summary>
internal sealed class MismatchModel(Rig rig, int sampleRate, double directness)
{
    /// <summary>The gain, and then one term for each of the <see cref="CornersHz"/>.</summary>
    public const int Terms = 10;

    /// <summary>The frequency at which the shelves are level, so that the gain is the response there.</summary>
    private const double GainHz = 500;

    /// <summary>The distance that sources are taken to have: the flow then gives the 1/r fall across the rig.</summary>
    private const double SourceMetres = 2;

    /// <summary>Even on an open frame, a capsule and its holder shade like a sphere of this radius.</summary>
    private const double CapsuleMetres = 0.01;

    private const double RulerErrorMetres = 0.002, SelfNoise = 0.001;

    /// <summary>Up to this phase across the rig, the phases are linear in the flow.</summary>
    private const double MaxPhaseRadians = 2.5;

    /// <summary>A variance so wide, in nepers squared, that it leaves a value free.</summary>
    private const double Free = 100;

    private static readonly double[] CornersHz = [10, 30, 90, 270, 750, 1500, 3000, 6000, 12000];

    private readonly RigShape _shape = new(rig);
    private readonly int _inputs = rig.Microphones.Length;

    /// <summary>Null for omnis on a frame or flush with a sphere, which all hear a diffuse field alike.</summary>
    private readonly ArrayManifold? _manifold =
        rig is { IsDirectional: false, Responses: null, SphereRadiusMetres: null }
        ? null
        : rig.Response().Towards(DirectionalField.Directions);

    /// <summary>Long waves take half as long again to pass a sphere.</summary>
    private readonly double _detour = rig.Boundary == Boundary.Rigid ? 1.5 : 1;

    private int FirstFlow => _inputs * Terms;

    private int FirstShade => FirstFlow + 3;

    /// <summary>Where an input's gain (0) or one of its shelves (1 to 9) stands among the unknowns.</summary>
    public static int IndexOf(int input, int term) => (input * Terms) + term;

    /// <summary>The prior variance of each unknown, with the given one for every shelf.</summary>
    public double[] Variances(double shelfVariance) =>
    [
        .. Enumerable.Range(0, FirstFlow).Select(index => index % Terms == 0 ? Free : shelfVariance),
        .. Enumerable.Repeat((directness * directness / 3) + 1e-3, 3),
        .. Enumerable.Repeat((directness * directness) + 1e-6, _inputs),
    ];

    /// <summary>What one neper of a term adds to the logarithm of an input's response.</summary>
    public Complex Term(int term, double hz)
    {
        // Warped as in a digital filter, whose phase can only follow from the magnitudes below half its rate.
        Complex Shelf(double atHz) =>
            1 / new Complex(1, double.TanPi(atHz / sampleRate) * sampleRate / Math.PI / CornersHz[term - 1]);
        return term == 0 ? 1 : Shelf(hz) - Shelf(GainHz).Real;
    }

    /// <summary>The band's levels and, for long waves, its phases.</summary>
    public IEnumerable<Observation> Observe(BandCovariance band)
    {
        Complex[] terms = [.. Enumerable.Range(0, Terms).Select(term => Term(term, band.CentreHz))];
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(_inputs);

        // Two inputs' powers vary together by the square of their coherence, and less in a wider band.
        double own = SelfNoise + Math.Pow(band.Wavenumber * RulerErrorMetres, 2);
        Matrix<double> scatter =
            (band.DiffuseCoherence(rig).Map(value => value.MagnitudeSquared()) + (own * identity)) / band.WidthHz;

        // What all inputs share is the sound itself. The shade's pattern changes from one octave to the next.
        Matrix<double> shared = Matrix<double>.Build.Dense(_inputs, _inputs, Free);
        double shade = Shade(band.Wavenumber), bandsPerOctave = band.CentreHz / (Math.Sqrt(2) * band.WidthHz);
        DirectionalField? field = _manifold is null ? null : new(_manifold, _inputs, band.CentreHz);
        yield return new(
            Design(
                [.. terms.Select(term => term.Real)],
                input => (Offset(input) * (1 / SourceMetres)) + (field?.FlowSlope(Levels, input) ?? default),
                shade),
            Centred(Levels(band.Covariance) - (field is null ? Reals.Build.Dense(_inputs) : Levels(field.Diffuse))),
            scatter,
            shared + (Math.Pow(shade * directness / 3, 2) * bandsPerOctave * identity));
        if (band.Wavenumber * _detour * _shape.WidthMetres < MaxPhaseRadians && field is not { HasCommonPhase: false })
        {
            yield return new(
                Design(
                    [.. terms.Select(term => term.Imaginary)],
                    input => field?.FlowSlope(Phases, input) ?? (Offset(input) * (band.Wavenumber * _detour)),
                    0),
                Centred(Phases(band.Covariance) - (field is null ? Reals.Build.Dense(_inputs) : Phases(field.Diffuse))),
                scatter,
                shared);
        }
    }

    private static Reals Levels(Matrix<Complex> covariance) =>
        covariance.Diagonal().Map(power => Math.Log(power.Real + double.Epsilon) / 2);

    private static Reals Phases(Matrix<Complex> covariance) =>
        BandCovariance.Normalised(covariance).RowSums().Map(sum => sum.Phase, Zeros.Include);

    private Position Offset(int input) => rig.Microphones[input] - _shape.Centroid;

    private static Reals Centred(Reals values) => values - values.Average();

    /// <summary>How much a capsule's level varies with the direction of a plane wave.</summary>
    private double Shade(double wavenumber)
    {
        const int Steps = 16;
        double radius = rig.Boundary == Boundary.Rigid ? rig.BaffleRadiusMetres : CapsuleMetres;
        Complex[] radial = RadialResponse.Rigid(wavenumber * radius);
        double[] powers = [.. Enumerable.Range(0, Steps).Select(step =>
            RadialResponse.SumOverDegrees(radial, ((2.0 * step) + 1 - Steps) / Steps).MagnitudeSquared())];
        return powers.PopulationStandardDeviation() / powers.Mean() / 2;
    }

    private Matrix<double> Design(double[] terms, Func<int, Position> flowSlope, double shade)
    {
        var design = Matrix<double>.Build.Dense(_inputs, FirstShade + _inputs);
        for (int input = 0; input < _inputs; input++)
        {
            Position flow = flowSlope(input);
            design.SetRow(input, IndexOf(input, 0), Terms, Reals.Build.Dense(terms));
            design.SetRow(input, FirstFlow, 3, Reals.Build.Dense([flow.X, flow.Y, flow.Z]));
            design[input, FirstShade + input] = shade;
        }

        return design;
    }
}
