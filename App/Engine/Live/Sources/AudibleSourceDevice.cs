using RealtimeEncoder.Devices;

namespace RealtimeEncoder.Engine.Live.Sources;

/// <summary>Takes its inputs from memory, and its pace and headphones from a real output, which it owns.</summary>
internal sealed class AudibleSourceDevice : IAudioDevice
{
    private readonly MemorySource _source;
    private readonly IAudioDevice _output;
    private readonly BlockPump _pump;
    private readonly float[] _interleaved;

    public AudibleSourceDevice(MemorySource source, DeviceRequest request, IAudioDevice output)
    {
        (_source, _output) = (source, output);
        _pump = new BlockPump(request, output.Format.BlockFrames);
        _interleaved = new float[source.Channels * output.Format.BlockFrames];
        Format = output.Format with
        {
            Name = $"{source.Name} on {output.Format.Name}",
            Outputs = [.. new int[request.AmbisonicChannels], .. output.Format.Outputs],
        };
        Ended = Task.WhenAny(_pump.Ended, output.Ended).Unwrap();
    }

    public DeviceFormat Format { get; }

    public Task<DeviceEnd> Ended { get; }

    public void Start(AudioCallback callback)
    {
        _pump.Connect(callback);
        _output.Start(Process);
    }

    public void Dispose() => _output.Dispose();

    private void Process(in DeviceBlock block)
    {
        for (int done = 0, frames; done < block.Frames; done += frames)
        {
            int read = _source.Read(_interleaved.AsSpan(0, (block.Frames - done) * _source.Channels));
            frames = _pump.Begin(read > 0 ? read : block.Frames - done);
            for (int input = 0; input < _pump.InputChannels; input++)
            {
                Interleaving.Extract(_interleaved, _source.Channels, input, _pump.Input(input));
            }

            _pump.Run(inputEnded: read == 0);
            _pump.Output(_pump.OutputChannels - 2).CopyTo(block.PhonesLeft[done..]);
            _pump.Output(_pump.OutputChannels - 1).CopyTo(block.PhonesRight[done..]);
        }
    }
}
