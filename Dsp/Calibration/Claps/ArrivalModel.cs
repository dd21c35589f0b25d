using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// The residuals that a <see cref="BundleAdjustment"/> minimises, each in units of its standard deviation: the arrival
/// times of spherical waves, and what is known beforehand of the rig and of where people clap.
/// </summary>
/// <param name="Normal">The direction in which the rig is thinnest.</param>
/// <param name="ScatterMetres">The standard deviation of an arrival time.</param>
internal sealed record ArrivalModel(ArrayPrior Prior, Direction Normal, double ScatterMetres)
{
    /// <summary>
    /// A clap has a residual for each input, and then one for its curvature and one for its direction.
    /// </summary>
    private const int PriorsOfClap = 2;

    /// <summary>The standard deviation of a clap's curvature about the mean of all, in 1/m.</summary>
    public const double CurvatureSpread = 0.35;

    /// <summary>
    /// A flat rig cannot tell a larger size from steeper claps, so among equals the claps nearest its plane win. A
    /// solid rig's arrival times outweigh this by far.
    /// </summary>
    private const double SteepnessSpread = 0.8;

    /// <summary>The same for claps that are known to have come from one height.</summary>
    private const double LevelSpread = 0.1;

    /// <summary>The standard deviation of the mean curvature about the usual one, in 1/m.</summary>
    private const double MeanCurvatureSpread = 0.5;

    /// <summary>Standard deviations so small that they hold an unknown fixed, and so large that it is free.</summary>
    private const double HeldMetres = 1e-5, FreeDelayMetres = 10;

    /// <summary>
    /// Pressure has no gradient into a rigid surface, so the height of a capsule this near cannot be heard.
    /// </summary>
    private const double BoundaryLayerMetres = 0.005;

    /// <summary>When a clap should reach an input.</summary>
    public double ExpectedMetres(ClapSource source, Position capsule, double delayMetres) =>
        source.StartMetres + delayMetres + source.PathMetres(capsule, Prior.SphereFor(capsule));

    public double[] OfClap(ArrayGeometry geometry, ClapSource source, double[] arrivalsMetres)
    {
        double[] residuals = new double[arrivalsMetres.Length + PriorsOfClap];
        for (int input = 0; input < arrivalsMetres.Length; input++)
        {
            double expected = ExpectedMetres(source, geometry.Positions[input], geometry.DelaysMetres[input]);
            residuals[input] = (expected - arrivalsMetres[input]) / ScatterMetres;
        }

        residuals[^2] = (source.Curvature - geometry.MeanCurvature) / CurvatureSpread;
        residuals[^1] = source.Direction.Cosine(Normal) / (Prior.HoldsHeights ? LevelSpread : SteepnessSpread);
        return residuals;
    }

    public double[] OfRig(ArrayGeometry geometry)
    {
        List<double> residuals = [(geometry.MeanCurvature - ClapSource.UsualCurvature) / MeanCurvatureSpread];
        double meanRadius = geometry.Positions.Average(position => position.Length);
        for (int input = 0; input < geometry.Positions.Length; input++)
        {
            (Position found, Position expected) = (geometry.Positions[input], Prior.Positions[input]);
            Position moved = (found - expected) * (1 / Prior.SpreadMetres);
            residuals.AddRange(moved.X, moved.Y, Prior.HoldsHeights ? (found.Z - expected.Z) / HeldMetres : moved.Z);
            residuals.Add(geometry.DelaysMetres[input] / (Prior.HasDelays ? FreeDelayMetres : HeldMetres));

            // A flush capsule stays on the sphere, one close to it keeps its height, and any other stays outside it.
            double radialError = Prior.IsFlush ? found.Length - meanRadius
                : Prior.SphereMetres == 0 ? 0
                : expected.Length < Prior.SphereMetres + BoundaryLayerMetres ? found.Length - expected.Length
                : Math.Min(0, found.Length - Prior.SphereMetres);
            residuals.Add(radialError / (10 * HeldMetres));
        }

        foreach ((int a, int b) in Prior.HeldPairs)
        {
            Position change = geometry.Positions[a] - geometry.Positions[b] - (Prior.Positions[a] - Prior.Positions[b]);
            residuals.AddRange(change.X / HeldMetres, change.Y / HeldMetres, change.Z / HeldMetres);
        }

        return [.. residuals];
    }
}
