using System.Diagnostics;
using System.Numerics.Tensors;
using RealtimeEncoder.Devices;

namespace RealtimeEncoder.Engine.Diagnostics;

/// <summary>One callback: when it came, how long it took, and how much audio there was before it.</summary>
internal readonly record struct TimedBlock(double StartSeconds, double BusySeconds, long FramesBefore);

/// <summary>
/// A device that notes the time of every callback and the level of every input, and keeps no audio. Read the results
/// once it is disposed.
/// </summary>
internal sealed class TimedDevice : IAudioDevice
{
    private const double LevelWindowSeconds = 0.1;

    private readonly IAudioDevice _device;
    private readonly TimedBlock[] _blocks;
    private readonly float[] _peaks;

    /// <summary>For each input, the sum of squares in each window.</summary>
    private readonly double[][] _energies;

    private readonly int[] _windowFrames;
    private readonly int _framesPerWindow;
    private int _count;
    private long _frames;

    /// <param name="seconds">How long it is going to run.</param>
    public TimedDevice(IAudioDevice device, int inputs, double seconds)
    {
        _device = device;

        // Some devices deliver less than a period at a time.
        _blocks = new TimedBlock[(int)(4 * seconds * Format.SampleRate / Format.BlockFrames) + 1];
        _peaks = new float[inputs];
        _framesPerWindow = (int)(LevelWindowSeconds * Format.SampleRate);
        _windowFrames = new int[(int)Math.Ceiling(seconds / LevelWindowSeconds)];
        _energies = [.. _peaks.Select(_ => new double[_windowFrames.Length])];
    }

    public DeviceFormat Format => _device.Format;

    public Task<DeviceEnd> Ended => _device.Ended;

    public int? DisagreeingRate => _device.DisagreeingRate;

    public ArraySegment<TimedBlock> Blocks => new(_blocks, 0, _count);

    private static double Now => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    /// <summary>The noise is the level that the quietest tenth of the time stays below.</summary>
    public InputLevels LevelsOf(int input)
    {
        double[] powers = [.. _energies[input].Zip(_windowFrames)
            .Where(window => window.Second > 0).Select(window => window.First / window.Second).Order()];
        return powers.Length == 0
            ? InputLevels.Of(0, 0, 0)
            : InputLevels.Of(_peaks[input] * _peaks[input], powers.Average(), powers[powers.Length / 10]);
    }

    public void Start(AudioCallback callback) => _device.Start((in block) =>
    {
        double start = Now;
        callback(block);
        if (!block.InputEnded && _count < _blocks.Length)
        {
            _blocks[_count++] = new TimedBlock(start, Now - start, _frames);
            Measure(block, (int)(_frames / _framesPerWindow));
            _frames += block.Frames;
        }
    });

    public void Dispose() => _device.Dispose();

    private void Measure(in DeviceBlock block, int window)
    {
        if (window >= _windowFrames.Length)
        {
            return;
        }

        _windowFrames[window] += block.Frames;
        for (int input = 0; input < _peaks.Length; input++)
        {
            if (TensorPrimitives.SumOfSquares(block.Input(input)) is var energy && float.IsFinite(energy))
            {
                _energies[input][window] += energy;
                _peaks[input] = Math.Max(_peaks[input], Math.Abs(TensorPrimitives.MaxMagnitude(block.Input(input))));
            }
        }
    }
}

/// <summary>In dB from full scale, and never below <see cref="FloorDb"/>.</summary>
internal readonly record struct InputLevels(double PeakDb, double RmsDb, double NoiseDb)
{
    public const double FloorDb = -150;

    public static InputLevels Of(double peakPower, double meanPower, double noisePower) =>
        new(Db(peakPower), Db(meanPower), Db(noisePower));

    private static double Db(double power) => Math.Max(FloorDb, 10 * Math.Log10(power));
}
