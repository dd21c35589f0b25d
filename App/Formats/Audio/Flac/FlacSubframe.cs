namespace RealtimeEncoder.Formats.Audio.Flac;

/// <summary>One channel of one frame: a linear predictor and its Rice-coded residual (RFC 9639, section 9.2).</summary>
internal static class FlacSubframe
{
    /// <summary>The fixed predictors of order 0 to 4, oldest sample first.</summary>
    private static readonly long[][] FixedPredictors = [[], [1], [-1, 2], [1, -3, 3], [-1, 4, -6, 4]];

    /// <summary>Fills <paramref name="samples"/>, or returns false if the bits are not a subframe.</summary>
    public static bool TryDecode(ref FlacBitReader bits, int sampleBits, Span<long> samples)
    {
        int type = (int)bits.Unsigned(7);
        int wastedBits = bits.Unsigned(1) == 0 ? 0 : bits.Unary() + 1;
        if (wastedBits >= sampleBits || !TryDecode(ref bits, type, sampleBits - wastedBits, samples))
        {
            return false;
        }

        for (int i = 0; wastedBits > 0 && i < samples.Length; i++)
        {
            samples[i] <<= wastedBits;
        }

        return !bits.IsPastEnd;
    }

    private static bool TryDecode(ref FlacBitReader bits, int type, int sampleBits, Span<long> samples)
    {
        switch (type)
        {
            case 0:
                samples.Fill(bits.Signed(sampleBits));
                return true;
            case 1:
                ReadVerbatim(ref bits, sampleBits, samples);
                return true;
            case >= 8 and <= 12 when type - 8 <= samples.Length:
                ReadVerbatim(ref bits, sampleBits, samples[..(type - 8)]);
                return TryRestore(ref bits, FixedPredictors[type - 8], shift: 0, samples);
            case >= 32 and < 64 when type - 31 <= samples.Length:
                ReadVerbatim(ref bits, sampleBits, samples[..(type - 31)]);
                int precision = (int)bits.Unsigned(4) + 1, shift = (int)bits.Signed(5);
                Span<long> predictor = stackalloc long[type - 31];
                ReadVerbatim(ref bits, precision, predictor);
                predictor.Reverse();
                return precision < 16 && shift >= 0 && TryRestore(ref bits, predictor, shift, samples);
            default:
                return false;
        }
    }

    private static void ReadVerbatim(ref FlacBitReader bits, int width, scoped Span<long> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = bits.Signed(width);
        }
    }

    /// <summary>Reads the residual into the samples after the warm-up, and adds the prediction to it.</summary>
    private static bool TryRestore(
        ref FlacBitReader bits, scoped ReadOnlySpan<long> predictor, int shift, Span<long> samples)
    {
        int order = predictor.Length;
        int method = (int)bits.Unsigned(2), partitions = 1 << (int)bits.Unsigned(4);
        int parameterBits = 4 + method, partitionSamples = samples.Length / partitions;
        if (method > 1 || samples.Length % partitions != 0 || partitionSamples < order)
        {
            return false;
        }

        for (int start = 0; start < samples.Length && !bits.IsPastEnd; start += partitionSamples)
        {
            Span<long> residual = samples[Math.Max(start, order)..(start + partitionSamples)];
            int parameter = (int)bits.Unsigned(parameterBits);
            if (parameter == (1 << parameterBits) - 1)
            {
                ReadVerbatim(ref bits, (int)bits.Unsigned(5), residual);
            }
            else
            {
                bits.Rice(parameter, residual);
            }
        }

        for (int i = order; i < samples.Length; i++)
        {
            ReadOnlySpan<long> history = samples.Slice(i - order, predictor.Length);
            long prediction = 0;
            for (int tap = 0; tap < predictor.Length; tap++)
            {
                prediction += predictor[tap] * history[tap];
            }

            samples[i] += prediction >> shift;
        }

        return true;
    }
}
