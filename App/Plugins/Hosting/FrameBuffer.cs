using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Transport;

namespace RealtimeEncoder.Plugins.Hosting;

/// <summary>Turns blocks of any length into whole frames, at the cost of one frame of latency. Audio thread.</summary>
/// <param name="process">Makes a frame of output of a frame of input.</param>
internal sealed class FrameBuffer(int frame, Action<AudioBuffer, AudioBuffer> process)
{
    private readonly AudioBuffer _input = new(Lanes.Count, frame);
    private readonly AudioBuffer _output = new(Lanes.Count, frame);
    private int _filled;

    public int Frame => frame;

    public void Process(AudioBuffer source, AudioBuffer target, int frames)
    {
        for (int done = 0, step; done < frames; done += step)
        {
            step = Math.Min(frames - done, frame - _filled);
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                source[lane].Slice(done, step).CopyTo(_input[lane][_filled..]);
                _output[lane].Slice(_filled, step).CopyTo(target[lane][done..]);
            }

            _filled = (_filled + step) % frame;
            if (_filled == 0)
            {
                process(_input, _output);
            }
        }
    }
}
