using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Transport;

namespace RealtimeEncoder.Plugins.Hosting;

/// <summary>Turns blocks of any length into whole frames, at the cost of one frame of latency. Audio thread.</summary>
/// <param name="process">Makes a frame of output of a frame of input.</param>
internal sealed class FrameBuffer(int frame, Action<AudioBuffer, AudioBuffer> process)
{
    private readonly AudioBuffer _input = new(WetChannels.Count, frame);
    private readonly AudioBuffer _output = new(WetChannels.Count, frame);
    private int _filled;

    public int Frame => frame;

    public void Process(AudioBuffer source, AudioBuffer target, int frames)
    {
        for (int done = 0, step; done < frames; done += step)
        {
            step = Math.Min(frames - done, frame - _filled);
            for (int channel = 0; channel < WetChannels.Count; channel++)
            {
                source[channel].Slice(done, step).CopyTo(_input[channel][_filled..]);
                _output[channel].Slice(_filled, step).CopyTo(target[channel][done..]);
            }

            _filled = (_filled + step) % frame;
            if (_filled == 0)
            {
                process(_input, _output);
            }
        }
    }
}
