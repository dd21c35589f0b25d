using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Formats.Sofa;

/// <summary>
/// Tells left from right by the responses themselves: a source at the side is louder and earlier in the ear that faces
/// it. ReceiverPosition cannot be asked alone, as many published files have its sign wrong.
/// </summary>
internal static class EarSides
{
    private const double ClearLevelDb = 1, ClearLeadSamples = 1;

    /// <summary>
    /// The measurements with the left ear first and azimuth to the left, and what was wrong, if anything.
    /// </summary>
    /// <param name="statesRightEarFirst">Chooses between the two faults that exchange the sides.</param>
    public static (HrirMeasurement[] Sided, string? Fault) Correct(HrirMeasurement[] measured, bool statesRightEarFirst)
    {
        HrirMeasurement[] lateral = [.. measured.Where(each => Math.Abs(each.Direction.Y) > 0.5)];
        double TowardsSource(Func<EarResponse, double> cue) => lateral
            .Select(each => Math.Sign(each.Direction.Y) * (cue(each.Left) - cue(each.Right))).DefaultIfEmpty()
            .Average();

        double louderDb = TowardsSource(LevelDb), earlierSamples = -TowardsSource(Onset);
        bool isQuieter = louderDb < -ClearLevelDb, isLater = earlierSamples < -ClearLeadSamples;
        if ((isQuieter && earlierSamples > ClearLeadSamples) || (isLater && louderDb > ClearLevelDb))
        {
            throw new InvalidInputException("the ear that hears a source louder hears it later");
        }

        return !isQuieter && !isLater ? (measured, null)
            : statesRightEarFirst
                ? ([.. measured.Select(each => each with { Left = each.Right, Right = each.Left })],
                    "the right ear comes first")
            : ([.. measured.Select(each => each with { Direction = Mirrored(each.Direction) })],
                "the azimuths run clockwise");
    }

    private static Direction Mirrored(Direction direction) =>
        Direction.Towards(new Position(direction.X, -direction.Y, direction.Z));

    private static double LevelDb(EarResponse ear) =>
        10 * Math.Log10(TensorPrimitives.SumOfSquares(ear.Samples.Span) + 1e-30);

    /// <summary>Where the response first reaches half its peak.</summary>
    private static double Onset(EarResponse ear)
    {
        ReadOnlySpan<float> samples = ear.Samples.Span;
        float threshold = Math.Abs(TensorPrimitives.MaxMagnitude(samples)) / 2;
        int first = 0;
        while (Math.Abs(samples[first]) < threshold)
        {
            first++;
        }

        return first + ear.DelaySamples;
    }
}
