namespace RealtimeEncoder.Devices;

/// <summary>One block of audio, valid during one callback. The outputs start silent.</summary>
public readonly ref struct DeviceBlock
{
    private readonly ReadOnlySpan<float> _inputs;
    private readonly Span<float> _outputs;

    /// <summary>Both spans hold one channel after another; the last two outputs are the headphones.</summary>
    public DeviceBlock(ReadOnlySpan<float> inputs, Span<float> outputs, int frames)
    {
        _inputs = inputs;
        _outputs = outputs;
        Frames = frames;
    }

    /// <summary>Samples per channel, from 1 to <see cref="DeviceFormat.BlockFrames"/>.</summary>
    public int Frames { get; }

    /// <summary>How often the device has lost audio since the block before this one.</summary>
    public int Xruns { get; init; }

    /// <summary>The input has run out, and this block is silence with which to flush the pipeline.</summary>
    public bool InputEnded { get; init; }

    public int InputChannels => _inputs.Length / Frames;

    public int AmbisonicChannels => (_outputs.Length / Frames) - OutputRouting.PhonesChannels;

    public Span<float> PhonesLeft => Output(AmbisonicChannels);

    public Span<float> PhonesRight => Output(AmbisonicChannels + 1);

    /// <summary>An input, counted from 0 in the order of <see cref="DeviceRequest.Inputs"/>.</summary>
    public ReadOnlySpan<float> Input(int index) => _inputs.Slice(index * Frames, Frames);

    /// <summary>An output: the AmbiX channels in ACN order, then the left and the right ear.</summary>
    public Span<float> Output(int index) => _outputs.Slice(index * Frames, Frames);
}
