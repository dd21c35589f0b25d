using System.Numerics;

namespace RealtimeEncoder.Dsp.Conditioning;

/// <summary>
/// A smooth curve through a gain for each octave, made of one shelf between each two. It is minimum-phase: it adds no
/// latency, and it corrects a capsule's phase along with its magnitude, as capsules are nearly minimum-phase too.
/// </summary>
internal static class OctaveEqualiser
{
    public const int Bands = 10;

    /// <summary>Shelves overlap, so each pass corrects what the last one left; it takes a quarter off or more.</summary>
    private const int Passes = 30;

    /// <summary>From 31.25 Hz to 16 kHz.</summary>
    public static double CentreHz(int band) => 31.25 * (1 << band);

    /// <summary>How many of the bands lie safely below half the sample rate.</summary>
    public static int BandsAt(int sampleRate) => Enumerable.Range(0, Bands).Count(b => CentreHz(b) < 0.45 * sampleRate);

    /// <summary>The filters to run in series; none if there are no gains.</summary>
    public static Biquad[] Design(IReadOnlyList<double> gainsDb, int sampleRate)
    {
        if (gainsDb.All(gain => gain == 0))
        {
            return [];
        }

        double[] plateausDb = [.. gainsDb.Take(BandsAt(sampleRate))];
        for (int pass = 0; pass < Passes; pass++)
        {
            Biquad[] shelves = Shelves(plateausDb, sampleRate);
            for (int band = 0; band < plateausDb.Length; band++)
            {
                plateausDb[band] += gainsDb[band] - (20 * Math.Log10(Response(shelves, CentreHz(band), sampleRate).Magnitude));
            }
        }

        return Shelves(plateausDb, sampleRate);
    }

    /// <summary>The step up from the band before <paramref name="band"/> to that band.</summary>
    public static Biquad Shelf(int band, double gainDb, int sampleRate) =>
        Biquad.HighShelf(CentreHz(band) / Math.Sqrt(2), gainDb, sampleRate);

    public static Complex Response(IEnumerable<Biquad> filters, double hz, int sampleRate) =>
        filters.Aggregate(Complex.One, (product, filter) => product * filter.Response(hz, sampleRate));

    private static Biquad[] Shelves(double[] plateausDb, int sampleRate) =>
    [
        .. Enumerable.Range(1, plateausDb.Length - 1).Select(band =>
            Shelf(band, plateausDb[band] - plateausDb[band - 1], sampleRate)
                .Scaled(band == 1 ? Math.Pow(10, plateausDb[0] / 20) : 1)),
    ];
}
