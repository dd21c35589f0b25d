using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Mastering;
using static System.FormattableString;

namespace RealtimeEncoder.Formats.Export;

/// <summary>
/// Finds the gain that gives an export its loudness. Where peaks would then pass the ceiling they are limited, which
/// costs loudness, so the gain is measured again until it holds.
/// </summary>
internal sealed class LoudnessFit(Rendering rendering, ExportPlan plan, double targetLufs)
{
    private const double ToleranceLu = 0.05, NotableLu = 0.25;
    private const int MaxPasses = 6;

    /// <summary>Meters differ by about this much in what they find between samples.</summary>
    private const double PeakMarginDb = 0.1;

    /// <summary>Lifts a very quiet recording over the gate at −70 LUFS.</summary>
    private const double QuietGainDb = 50;

    /// <summary>More would no longer be the recording.</summary>
    private const double MaxLimitingDb = 20;

    private double _lufs, _strictLufs, _peakDb, _limitedDb;
    private bool _limits;

    public double GainDb { get; private set; }

    public string Description => Invariant($"at {_lufs:0.0} LUFS")
        + (Math.Abs(_strictLufs - _lufs) > NotableLu ? Invariant($" ({_strictLufs:0.0} by BS.1770-4's weights)") : "")
        + Invariant($", with a gain of {GainDb:+0.0;-0.0} dB and peaks to {_peakDb:0.0} dBTP");

    private double CeilingDb => plan.Options.CeilingDb - PeakMarginDb;

    public TruePeakLimiter? CreateLimiter() => _limits
        ? new TruePeakLimiter(plan.Format.SampleRate, plan.Format.Channels, Rendering.MaxFrames, CeilingDb)
        : null;

    public IEnumerable<string> Warnings()
    {
        if (_limitedDb >= PeakMarginDb)
        {
            yield return Invariant($"Peaks are limited by up to {_limitedDb:0.0} dB to stay under ")
                + Invariant($"{plan.Options.CeilingDb} dBTP; {Math.Floor(_lufs - _limitedDb)} LUFS needs no limiting.");
        }

        if (Math.Abs(_lufs - targetLufs) > NotableLu)
        {
            yield return Invariant($"The loudness is {_lufs:0.0} LUFS and not {targetLufs}, since more would take too ")
                + "much limiting; choose a lower one.";
        }
    }

    /// <param name="progress">Is told the share that is done, which nears 1 with each pass.</param>
    public void Run(Action<double> progress)
    {
        int pass = 0;
        bool Pass()
        {
            double before = pass == 0 ? 0 : 1 - Math.Pow(0.5, pass + 1), after = 1 - Math.Pow(0.5, ++pass + 1);
            return Measure(done => progress(double.Lerp(before, after, done)));
        }

        if (!Pass())
        {
            GainDb = QuietGainDb;
            if (!Pass())
            {
                throw new InvalidInputException(
                    "The sound is silent or shorter than 0.4 s, so it has no loudness; give a gain instead.");
            }
        }

        // Without limiting, all figures follow the gain. Only what the absolute gate lets through does not.
        bool isGateFar = Math.Min(_lufs, targetLufs) > -45;
        double mostGainDb = GainDb + CeilingDb - _peakDb + MaxLimitingDb;
        double slope = 1;
        while (true)
        {
            double step = Math.Min((targetLufs - _lufs) / slope, mostGainDb - GainDb), before = _lufs;
            bool wasLimited = _limits;
            _limits |= _peakDb + step > CeilingDb;
            GainDb += step;
            if (!_limits && isGateFar)
            {
                (_lufs, _strictLufs, _peakDb) = (_lufs + step, _strictLufs + step, _peakDb + step);
                return;
            }

            Pass();
            bool isSettled = Math.Abs(_lufs - targetLufs) < ToleranceLu
                || GainDb > mostGainDb - ToleranceLu || pass >= MaxPasses;
            if (isSettled && (_limits || _peakDb <= CeilingDb))
            {
                return;
            }

            slope = wasLimited ? Math.Clamp((_lufs - before) / step, 0.2, 1) : 1;
        }
    }

    private bool Measure(Action<double> progress)
    {
        (int rate, ExportLayout layout) = (plan.Format.SampleRate, plan.Options.Layout);

        // FuMa's W is 3 dB down.
        var meter = new LoudnessMeter(rate, plan.IsFuMa ? [2] : layout.LoudnessWeights);
        LoudnessMeter? strict = layout.StrictLoudnessWeights.SequenceEqual(layout.LoudnessWeights)
            ? null
            : new LoudnessMeter(rate, layout.StrictLoudnessWeights);
        var detector = new TruePeakDetector(plan.Format.Channels, Rendering.MaxFrames);
        TruePeakLimiter? limiter = CreateLimiter();
        float peak = 0;
        rendering.Run(
            GainDb,
            limiter,
            (block, offset, frames) =>
            {
                meter.Process(block, offset, frames);
                strict?.Process(block, offset, frames);
                peak = Math.Max(peak, TensorPrimitives.Max(detector.Process(block, offset, frames)));
            },
            progress);

        var silence = new AudioBuffer(plan.Format.Channels, TruePeakDetector.LatencySamples);
        peak = Math.Max(peak, TensorPrimitives.Max(detector.Process(silence, 0, silence.Length)));
        (_peakDb, _limitedDb) = (20 * Math.Log10(peak), limiter?.DeepestReductionDb ?? 0);
        _lufs = meter.IntegratedLufs ?? double.NaN;
        _strictLufs = strict?.IntegratedLufs ?? _lufs;
        return !double.IsNaN(_lufs);
    }
}
