using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>Takes its inputs from a source, and its pace and headphones from a real output. It owns both.</summary>
internal sealed class AudibleSourceDevice : IAudioDevice
{
    private readonly FileFeed _feed;
    private readonly IAudioDevice _output;
    private readonly BlockPump _pump;
    private readonly int[] _inputs;
    private long _played;
    private volatile bool _stopping;

    public AudibleSourceDevice(AudioReader source, DeviceRequest request, IAudioDevice output)
    {
        (_output, _inputs) = (output, [.. request.Inputs]);
        _pump = new BlockPump(request, output.Format.BlockFrames);
        _feed = new FileFeed(source, gain: null, start: 0, source.SampleRate, output.Format.BlockFrames, _ =>
            _stopping ? null : Volatile.Read(ref _played))
        {
            Failed = failure => _pump.End(DeviceEndReason.Failed, failure),
        };
        Format = output.Format with
        {
            Name = $"{source.Paths[0]} on {output.Format.Name}",
            Outputs = [.. new int[request.AmbisonicChannels], .. output.Format.Outputs],
        };
        Ended = Task.WhenAny(_pump.Ended, output.Ended).Unwrap();
        _feed.Start();
        SpinWait.SpinUntil(() => _feed.Ready > 0 || _feed.IsOver);
    }

    public DeviceFormat Format { get; }

    public Task<DeviceEnd> Ended { get; }

    public void Start(AudioCallback callback)
    {
        _pump.Connect(callback);
        _output.Start(Process);
    }

    public void Dispose()
    {
        _output.Dispose();
        _stopping = true;
        _feed.Join();
    }

    private void Process(in DeviceBlock block)
    {
        for (int done = 0, frames; done < block.Frames; done += frames)
        {
            int left = (int)Math.Clamp(_feed.End - _played, 0, block.Frames - done);
            frames = _pump.Begin(left > 0 ? left : block.Frames - done);
            if (left > 0 && _feed.TryRead(_played, frames))
            {
                Volatile.Write(ref _played, _played + frames);
            }
            else
            {
                _feed.Block.Clear();
                if (left > 0)
                {
                    _pump.CountXrun();
                }
            }

            for (int input = 0; input < _inputs.Length; input++)
            {
                _feed.Block[_inputs[input] - 1][..frames].CopyTo(_pump.Input(input));
            }

            _pump.Run(inputEnded: left == 0);
            _pump.Output(_pump.OutputChannels - 2).CopyTo(block.PhonesLeft[done..]);
            _pump.Output(_pump.OutputChannels - 1).CopyTo(block.PhonesRight[done..]);
        }
    }
}
