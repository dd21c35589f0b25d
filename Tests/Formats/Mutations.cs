using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests;

/// <summary>Feeds a parser seeded damage. It must accept the result or refuse it as invalid input.</summary>
internal static class Mutations
{
    private static readonly byte[][] Splices =
    [
        [0, 0, 0, 0], [0xFF, 0xFF, 0xFF, 0xFF], [0xFF, 0xFF, 0xFF, 0x7F], [0, 0, 0, 0x80], [1, 0], [0xFF, 0xF8],
        .. new[] { "1e999", "-", "NaN", "null", "[", "{", "(", ")", "\"", "\\ud800", "\n", ",", ";", "/*", "<", "&" }
            .Select(System.Text.Encoding.ASCII.GetBytes),
    ];

    /// <summary>Set <c>RTENC_TEST_MUTATIONS</c> for a longer search.</summary>
    private static int Rounds =>
        int.TryParse(Environment.GetEnvironmentVariable("RTENC_TEST_MUTATIONS"), out int rounds) ? rounds : 1000;

    public static async Task Survive(byte[] sample, Action<byte[]> parse)
    {
        parse(sample);
        int accepted = 0;
        Task search = Task.Run(() =>
        {
            for (int seed = 0; seed < Rounds; seed++)
            {
                try
                {
                    parse(Mutate(sample, new Random(seed)));
                    accepted++;
                }
                catch (Exception e)
                {
                    Assert.True(e is InvalidInputException, $"Seed {seed}: {e}");
                }
            }
        });
        await search.WaitAsync(TimeSpan.FromSeconds(Rounds / 10.0));

        // Otherwise the damage never reached the parser's checks, or never got past the first.
        Assert.InRange(accepted, 1, Rounds - 1);
    }

    private static byte[] Mutate(byte[] sample, Random random)
    {
        List<byte> bytes = [.. sample];
        for (int edits = random.Next(1, 5); edits > 0 && bytes.Count > 0; edits--)
        {
            // Headers come first, so the start is hit most.
            int at = (int)(bytes.Count * Math.Pow(random.NextDouble(), random.Next(1, 5)));
            byte[] splice = Splices[random.Next(Splices.Length)];
            int span = Math.Min(bytes.Count - at, random.Next(1, 40));
            switch (random.Next(12))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, span);
                    break;
                case 2:
                    bytes.InsertRange(at, bytes.GetRange(at, span));
                    break;
                case 3:
                    bytes.InsertRange(at, splice);
                    break;
                case < 8:
                    bytes.RemoveRange(at, Math.Min(splice.Length, bytes.Count - at));
                    bytes.InsertRange(at, splice);
                    break;
                default:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
            }
        }

        return [.. bytes];
    }
}
