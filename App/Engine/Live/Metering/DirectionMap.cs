using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Engine.Live.Metering;

/// <summary>
/// Where sound comes from, as a picture of the sphere in cells of 10 degrees: rows from the top down, columns from the
/// left round the front to the right. Every STFT bin votes with its active intensity, which keeps sources apart that
/// a second-order beam would merge.
/// </summary>
public sealed class DirectionMap
{
    public const int Rows = 18;
    public const int Columns = 36;

    private const int Cells = Rows * Columns;
    private const double CellDegrees = 180.0 / Rows;

    /// <summary>The band in which a small rig's first order is reliable: above its noise, below its aliasing.</summary>
    private const double LowHz = 150, HighHz = 4000;

    /// <summary>A little over a cell, so that a source shows as a spot and not as a square.</summary>
    private const double BlurDegrees = 12;

    /// <summary>Per frame: votes last about 0.15 s, and the brightness follows a loud sound for about 3 s.</summary>
    private const float VoteDecay = 0.9f, ScaleDecay = 0.995f;

    /// <summary>What a source near −70 dBFS gathers. Anything quieter is drawn darker.</summary>
    private const float MinScale = 5;

    /// <summary>For each cell, what a vote there adds to every cell.</summary>
    private static readonly Lazy<float[]> Blur = new(CreateBlur);

    private readonly StftAnalyser _analyser;
    private readonly SpectralFrame _frame;
    private readonly float[] _votes = new float[Cells];
    private readonly float[] _picture = new float[Cells];
    private readonly byte[] _brightness = new byte[Cells];
    private readonly (int First, int Last) _bins;
    private float _scale = MinScale;

    public DirectionMap(int sampleRate)
    {
        var layout = new StftLayout(sampleRate);
        _analyser = new StftAnalyser(layout, AmbisonicOrder.First.Channels());
        _frame = new SpectralFrame(AmbisonicOrder.First.Channels(), layout.Bins);
        _bins = ((int)(LowHz / layout.BinHz), (int)(HighHz / layout.BinHz));
    }

    /// <summary>The centre of a cell.</summary>
    internal static Direction DirectionOf(int cell) => Direction.FromDegrees(
        180 - (((cell % Columns) + 0.5) * CellDegrees), 90 - (((cell / Columns) + 0.5) * CellDegrees));

    /// <summary>Takes in the next samples of AmbiX.</summary>
    public void Add(AudioBuffer field, int frames)
    {
        for (int done = 0; done < frames;)
        {
            done += _analyser.Write(field, done, frames - done);
            if (_analyser.FrameReady)
            {
                _analyser.Read(_frame);
                Vote();
            }
        }
    }

    /// <summary>A brightness from 0 to 255 for each cell, row by row. The next call overwrites it.</summary>
    public byte[] Draw()
    {
        Array.Clear(_picture);
        for (int cell = 0; cell < Cells; cell++)
        {
            _votes[cell] = _votes[cell] < _scale * 1e-4f ? 0 : _votes[cell];
            if (_votes[cell] > 0)
            {
                TensorPrimitives.MultiplyAdd(Blur.Value.AsSpan(cell * Cells, Cells), _votes[cell], _picture, _picture);
            }
        }

        _scale = Math.Max(_scale, TensorPrimitives.Max(_picture));
        for (int cell = 0; cell < Cells; cell++)
        {
            _brightness[cell] = (byte)MathF.Round(byte.MaxValue * _picture[cell] / _scale);
        }

        return _brightness;
    }

    private static float[] CreateBlur()
    {
        Direction[] cells = [.. Enumerable.Range(0, Cells).Select(DirectionOf)];
        float[] blur = new float[Cells * Cells];
        for (int index = 0; index < blur.Length; index++)
        {
            double spreads = cells[index / Cells].DegreesTo(cells[index % Cells]) / BlurDegrees;
            blur[index] = spreads > 4 ? 0 : (float)Math.Exp(-spreads * spreads / 2);
        }

        return blur;
    }

    private void Vote()
    {
        TensorPrimitives.Multiply(_votes, VoteDecay, _votes);
        _scale = Math.Max(MinScale, _scale * ScaleDecay);
        for (int bin = _bins.First; bin <= _bins.Last; bin++)
        {
            Position intensity = ActiveIntensity.Of(_frame, bin);
            var direction = Direction.Towards(intensity);
            int row = Math.Min(Rows - 1, (int)((90 - direction.ElevationDegrees) / CellDegrees));
            int column = Math.Min(Columns - 1, (int)((180 - direction.AzimuthDegrees) / CellDegrees));

            // By amplitude rather than power, so that a quiet source shows beside a loud one.
            _votes[(row * Columns) + column] += (float)Math.Sqrt(intensity.Length);
        }
    }
}
