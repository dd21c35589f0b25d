using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Conditioning;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// Finds claps in a stream, and keeps only the sound round each. A clap rises within a millisecond or two and is over
/// at once, which speech never is. It allocates, so it is not for a callback.
/// </summary>
internal sealed class ClapDetector
{
    /// <summary>More claps than this make the fit slower and no better.</summary>
    public const int MaxClaps = 100;

    // Times in ticks of about a millisecond, counted from a clap's loudest tick. No tick in the PeakTicks before that
    // one may be as loud.
    private const int HistoryTicks = 128, QuietFrom = -45, QuietTo = -15, TailFrom = 25, TailTo = 70;
    private const int ExcerptFrom = -40, ExcerptTo = 20, PeakTicks = 100;

    /// <summary>Power ratios: 15 dB over what went before, and 6 dB over the reverberation that follows.</summary>
    private const double LeastRise = 30, LeastDecay = 4;

    /// <summary>An onset is where the power first comes within 14 dB of its peak.</summary>
    private const double OnsetShare = 0.04;

    /// <summary>A weaker impulse this soon after a clap is its echo.</summary>
    private const double EchoSeconds = 0.29, EchoShare = 0.7;

    /// <summary>
    /// An impulse 18 dB weaker or 11 dB blunter than the typical clap is a footstep, a consonant or a click.
    /// </summary>
    private const double StrayShare = 0.016, BluntShare = 0.08;

    /// <summary>The typical clap is the median of this many of the sharpest impulses.</summary>
    private const int TypicalClaps = 12;

    /// <summary>Beyond 25 dB, a rise or a decay tells only how quiet and dry the room is.</summary>
    private const double SharpnessLimit = 300;

    private const double HighPassHz = 500;

    private readonly int _tick;
    private readonly AudioBuffer _raw;
    private readonly AudioBuffer _filtered;
    private readonly (double First, double Second)[] _lowPassStates;
    private readonly double[] _energies = new double[2 * HistoryTicks];
    private readonly List<Clap> _impulses = [];
    private long _position;

    public ClapDetector(int inputs, int sampleRate)
    {
        (SampleRate, _tick) = (sampleRate, sampleRate / 1000);
        (_raw, _filtered) = (new(inputs, HistoryTicks * _tick), new(inputs, HistoryTicks * _tick));
        _lowPassStates = new (double, double)[inputs];
    }

    public int SampleRate { get; }

    /// <summary>Grows whenever <see cref="Claps"/> may have changed.</summary>
    public int Revision { get; private set; }

    /// <summary>In the order in which they came. A new clap may show that an earlier impulse was not a clap.</summary>
    public IReadOnlyList<Clap> Claps
    {
        get
        {
            Clap[] sharpest = [.. _impulses.Where(clap => !clap.IsClipped)
                .OrderByDescending(clap => clap.Sharpness).Take(TypicalClaps)];
            double energy = sharpest.Select(clap => clap.Energy).DefaultIfEmpty().Median();
            double sharpness = sharpest.Select(clap => clap.Sharpness).DefaultIfEmpty().Median();
            return [.. _impulses.Where(clap =>
                clap.IsClipped || (clap.Energy > StrayShare * energy && clap.Sharpness > BluntShare * sharpness))
                    .Take(MaxClaps)];
        }
    }

    public void Write(AudioBuffer block, int frames)
    {
        double pole = 1 - Math.Exp(-Math.Tau * HighPassHz / SampleRate);
        for (int done = 0, count; done < frames; done += count)
        {
            int at = (int)(_position % _raw.Length);
            count = Math.Min(frames - done, _tick - (at % _tick));
            for (int input = 0; input < _raw.Channels; input++)
            {
                Span<float> raw = _raw[input].Slice(at, count), filtered = _filtered[input].Slice(at, count);
                block[input].Slice(done, count).CopyTo(raw);
                SampleGuard.Clean(raw);
                (double first, double second) = _lowPassStates[input];
                for (int index = 0; index < count; index++)
                {
                    double once = raw[index] - (first += pole * (raw[index] - first));
                    filtered[index] = (float)(once - (second += pole * (once - second)));
                }

                _lowPassStates[input] = Math.Abs(first) + Math.Abs(second) < 1e-20 ? default : (first, second);
            }

            _position += count;
            if (_position % _tick == 0)
            {
                EndTick((_position / _tick) - 1);
            }
        }
    }

    /// <summary>Lets a clap at the very end of a recording be judged.</summary>
    public void Finish() => Write(new AudioBuffer(_raw.Channels, TailTo * _tick), TailTo * _tick);

    /// <summary>Samples at full scale, or a flat top, which shows that an earlier stage clipped.</summary>
    private static bool IsClipped(ReadOnlySpan<float> samples)
    {
        float peak = Math.Abs(TensorPrimitives.MaxMagnitude(samples));
        int atPeak = 0;
        foreach (float sample in samples)
        {
            atPeak += Math.Abs(sample) > 0.9995f * peak ? 1 : 0;
        }

        return atPeak >= 4 || peak is >= ClipDetector.Level and <= 1;
    }

    private static double Power(ReadOnlySpan<float> samples) => TensorPrimitives.SumOfSquares(samples) / samples.Length;

    private double Energy(long tick) => tick < 0 ? 0 : _energies[tick % _energies.Length];

    private double MeanEnergy(long from, long to) =>
        Enumerable.Range(0, (int)(to - from)).Average(i => Energy(from + i));

    private void EndTick(long newest)
    {
        int start = (int)(newest % HistoryTicks) * _tick;
        double sum = 0;
        for (int input = 0; input < _filtered.Channels; input++)
        {
            sum += Power(_filtered[input].Slice(start, _tick));
        }

        _energies[newest % _energies.Length] = sum;
        long tick = newest - TailTo;
        if (tick >= 0 && IsLoudestNearby(tick))
        {
            double energy = (Energy(tick) + Math.Max(Energy(tick - 1), Energy(tick + 1))) / 2;
            double decay = energy / MeanEnergy(tick + TailFrom, tick + TailTo);
            if (energy > LeastRise * MeanEnergy(tick + QuietFrom, tick + QuietTo) && decay > LeastDecay)
            {
                Consider(tick, energy, decay);
            }
        }
    }

    private bool IsLoudestNearby(long tick)
    {
        for (int offset = -PeakTicks; offset <= TailTo; offset++)
        {
            if (offset < 0 ? Energy(tick + offset) >= Energy(tick) : Energy(tick + offset) > Energy(tick))
            {
                return false;
            }
        }

        return true;
    }

    private void Consider(long tick, double energy, double decay)
    {
        double seconds = (double)tick * _tick / SampleRate;
        if (_impulses is [.., var last] && seconds - last.Seconds < EchoSeconds
            && (last.IsClipped || energy < EchoShare * last.Energy))
        {
            return;
        }

        AudioBuffer excerpt = Excerpt(_filtered, tick), raw = Excerpt(_raw, tick);
        int[] inputs = [.. Enumerable.Range(0, excerpt.Channels)];
        int[] onsets = [.. inputs.Select(input => Onset(excerpt[input]))];
        double rise = inputs.Select(input => Rise(excerpt[input], onsets[input])).Median();
        if (rise > LeastRise / 2 && _impulses.Count < 10 * MaxClaps)
        {
            double sharpness = Math.Min(SharpnessLimit, rise) * Math.Min(SharpnessLimit, decay)
                * inputs.Select(input => TrebleShare(excerpt[input], raw[input], onsets[input])).Median();
            bool isClipped = inputs.Any(input => IsClipped(raw[input]));
            _impulses.Add(new Clap(seconds, excerpt, onsets, energy, sharpness, isClipped));
            Revision++;
        }
    }

    private AudioBuffer Excerpt(AudioBuffer ring, long tick)
    {
        var excerpt = new AudioBuffer(ring.Channels, (ExcerptTo - ExcerptFrom) * _tick);
        for (int offset = ExcerptFrom; offset < ExcerptTo; offset++)
        {
            int start = (int)((tick + offset + HistoryTicks) % HistoryTicks) * _tick;
            for (int input = 0; input < ring.Channels; input++)
            {
                ring[input].Slice(start, _tick).CopyTo(excerpt[input][((offset - ExcerptFrom) * _tick)..]);
            }
        }

        return excerpt;
    }

    private int Onset(ReadOnlySpan<float> samples)
    {
        (int first, int span) = ((QuietTo - ExcerptFrom) * _tick, _tick / 4);
        double[] powers = new double[samples.Length - first - (6 * _tick)];
        for (int index = 0; index < powers.Length; index++)
        {
            powers[index] = Power(samples.Slice(first + index - span + 1, span));
        }

        double peak = powers.Max();
        double threshold = Math.Min(peak / 2, Math.Max(OnsetShare * peak, 10 * Power(samples[..first])));
        return first + Array.FindIndex(powers, power => power >= threshold);
    }

    private double Rise(ReadOnlySpan<float> samples, int onset) =>
        Power(samples.Slice(onset, 2 * _tick)) / (Power(samples.Slice(onset - (5 * _tick), 4 * _tick)) + 1e-30);

    /// <summary>The share of an impulse's power above the bass. A consonant's puff of air has little.</summary>
    private double TrebleShare(ReadOnlySpan<float> filtered, ReadOnlySpan<float> raw, int onset)
    {
        double treble = Power(filtered.Slice(onset, 5 * _tick)) + 1e-30;
        return treble / Math.Max(treble, Power(raw.Slice(onset, 5 * _tick)) - (4 * Power(raw[..(20 * _tick)])));
    }
}
