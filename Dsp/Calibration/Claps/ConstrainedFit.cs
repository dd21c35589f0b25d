using System.Numerics;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>Fits claps in a rough rig's frame, with its sphere and patterns, and keeps what they cannot show.</summary>
/// <param name="rough">With its microphones in the order of the inputs.</param>
/// <param name="holdsHeights">Whether the claps came from one height.</param>
internal sealed class ConstrainedFit(Rig rough, bool holdsHeights, IReadOnlyList<Clap> claps, ClapTiming timing)
{
    /// <summary>Between directional capsules this close, their own differences in phase outweigh the spacing.</summary>
    public const double CloseMetres = 0.04;

    /// <summary>The standard deviation that a rough rig's positions are taken to have.</summary>
    private const double RoughMetres = 0.01;

    /// <summary>A clap 30° off the others' plane is a stray one, which would be forced into it.</summary>
    private const double StraySine = 0.5;

    private const int ShadingRounds = 3;

    private bool IsRigid => rough.Boundary == Boundary.Rigid;

    private IEnumerable<int> Inputs => Enumerable.Range(0, rough.Microphones.Length);

    /// <summary>Null if the capsules end up where this rig cannot have them.</summary>
    /// <param name="guess">A free-field fit, turned into the rough rig's frame.</param>
    public BundleAdjustment? Run(IReadOnlyList<double[]> arrivalsMetres, bool[] isUsable, ArrayGeometry guess)
    {
        ArrayPrior prior = Prior();
        double level = guess.Sources.Select(source => source.Direction.Z).Median();
        isUsable = [.. isUsable.Zip(guess.Sources, (usable, source) =>
            usable && !(holdsHeights && Math.Abs(source.Direction.Z - level) > StraySine))];
        BundleAdjustment Fit(IReadOnlyList<double[]> arrivals, ArrayGeometry start) => BundleAdjustment.Best(
            from hasDelays in FreeFieldFit.DelayHypotheses(isUsable.Count(usable => usable), prior.Positions.Length)
            select new BundleAdjustment(arrivals, isUsable, start, prior with { HasDelays = hasDelays }));

        Position[] positions = IsRigid || prior.HeldPairs.Count > 0
            ? prior.Positions
            : [.. guess.Positions.Zip(prior.Positions, (point, own) =>
                holdsHeights ? point with { Z = own.Z } : point)];
        BundleAdjustment fit = Fit(arrivalsMetres, guess with { Positions = positions });
        try
        {
            Rig rig = rough.WithPositions(fit.Geometry.Positions);
            for (int round = 0; round < ShadingRounds && (IsRigid || rough.IsDirectional); round++)
            {
                fit = Fit(Unshaded(fit, rig), fit.Geometry);
                rig = rough.WithPositions(fit.Geometry.Positions);
            }

            return fit;
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>
    /// The fit, turned to lie on the rough rig. Turning capsules and claps together about a sphere's centre changes no
    /// arrival time, so the fit itself is slow to find the right orientation.
    /// </summary>
    public ArrayGeometry InRoughFrame(BundleAdjustment fit) => IsRigid && !holdsHeights && !rough.IsDirectional
        ? fit.Geometry.Turned(PointCloud.Procrustes(fit.Geometry.Positions, rough.Microphones))
        : fit.Geometry;

    private ArrayPrior Prior() => new([.. rough.Microphones], RoughMetres)
    {
        HoldsHeights = holdsHeights,
        SphereMetres = rough.BaffleRadiusMetres,
        IsFlush = rough.IsFlush,
        HeldPairs =
        [
            .. from a in Inputs
               from b in Inputs.Take(a)
               where (rough.Patterns[a].IsDirectional || rough.Patterns[b].IsDirectional)
                   && (rough.Microphones[a] - rough.Microphones[b]).Length < CloseMetres
               select (a, b),
        ],
    };

    /// <summary>
    /// Rays only approximate how a sphere delays sound. The rest of its exact response, for the directions that a fit
    /// has found, is taken out of the claps before they are timed again.
    /// </summary>
    private double[][] Unshaded(BundleAdjustment fit, Rig rig)
    {
        Direction[] directions = [.. fit.Geometry.Sources.Select(source => source.Direction)];
        ArrayManifold manifold = rig.Response().Towards(directions);
        SpectralFrame[] responses = [.. timing.FrequenciesHz.Select(hz =>
        {
            var response = new SpectralFrame(rig.Microphones.Length, directions.Length);
            manifold(hz, response);
            return response;
        })];

        Complex[][] Shading(int clap) => [.. Inputs.Select(input =>
        {
            double rayMetres = fit.Model.ExpectedMetres(new(directions[clap], 0, 0), rig.Microphones[input], 0);
            return timing.FrequenciesHz.Zip(responses, (hz, response) => response[input, clap]
                * Complex.FromPolarCoordinates(1, RadialResponse.Wavenumber(hz) * rayMetres)).ToArray();
        })];
        return [.. claps.Select((clap, at) => timing.Remeasure(clap, fit.ExpectedMetres(at), Shading(at)).Metres)];
    }
}
