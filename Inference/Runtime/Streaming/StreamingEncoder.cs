using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>
/// The neural encoder for a device callback: microphones in, AmbiX out, exactly <see cref="LatencySamples"/> later.
/// The network runs on a thread of its own, and the linear encoder stands in for any frame that is not ready in time.
/// Get one from <c>NeuralModel.CreateStreamingEncoder</c>, or <c>CreateDirectEncoder</c> for the least latency.
/// </summary>
public sealed class StreamingEncoder : IDisposable
{
    private readonly StftLoop _loop;
    private readonly AudioBuffer _input;
    private readonly AudioBuffer _output;
    private bool _isDisposed;

    /// <param name="scheduler">The inference thread that it has by then is stopped on disposal.</param>
    internal StreamingEncoder(StftLayout layout, int microphones, AmbisonicOrder order, FrameScheduler scheduler)
    {
        (Microphones, Channels, Scheduler) = (microphones, order.Channels(), scheduler);
        _loop = new StftLoop(layout, microphones, Channels, scheduler.BudgetSamples, scheduler);
        (_input, _output) = (new(microphones, layout.HopSamples), new(Channels, layout.HopSamples));
    }

    /// <summary>The number of input channels.</summary>
    public int Microphones { get; }

    /// <summary>The number of output channels: 4 or 9, in ACN order with SN3D.</summary>
    public int Channels { get; }

    /// <summary>How far the output lags the input. It never changes, whatever the network does.</summary>
    public int LatencySamples => IsDirect ? Scheduler.Direct!.LatencySamples : _loop.LatencySamples;

    /// <summary>Any thread. For how many frames of 16 ms the linear encoder has stood in.</summary>
    public long LateFrames => Scheduler.LateFrames;

    /// <summary>Any thread. Null, or what last went wrong in the network.</summary>
    public string? NetworkFailure => Scheduler.Choice.Inference?.Failure;

    internal FrameScheduler Scheduler { get; }

    /// <summary>Whether the output is the scheduler's direct path, and not its frames.</summary>
    internal bool IsDirect { get; init; }

    /// <summary>Null if the network belongs to the caller.</summary>
    private INetwork? OwnNetwork { get; init; }

    /// <summary>
    /// Encodes a block, and never allocates, locks or waits. A sample that is NaN or infinite counts as silence. For
    /// one thread at a time.
    /// </summary>
    /// <param name="microphones">Planar: all samples of the first microphone, then the second, and so on.</param>
    /// <param name="ambisonics">Receives as many samples of each of the <see cref="Channels"/>, also planar.</param>
    /// <exception cref="ArgumentException">The lengths do not fit each other.</exception>
    /// <exception cref="ObjectDisposedException">The encoder has been disposed.</exception>
    public void Process(ReadOnlySpan<float> microphones, Span<float> ambisonics)
    {
        int frames = AmbisonicEncoder.CountFrames(microphones, Microphones, ambisonics, Channels);
        for (int done = 0, count; done < frames; done += count)
        {
            count = Math.Min(frames - done, _input.Length);
            for (int microphone = 0; microphone < Microphones; microphone++)
            {
                microphones.Slice((microphone * frames) + done, count).CopyTo(_input[microphone]);
                SampleGuard.Clean(_input[microphone][..count]);
            }

            Process(_input, _output, count);
            for (int channel = 0; channel < Channels; channel++)
            {
                _output[channel][..count].CopyTo(ambisonics[((channel * frames) + done)..]);
            }
        }
    }

    /// <summary>Stops the network's thread and frees its memory. Call it once the callback has stopped.</summary>
    public void Dispose()
    {
        if (_isDisposed)
        {
            return;
        }

        _isDisposed = true;
        InferenceThread? inference = Scheduler.Choice.Inference;
        inference?.Dispose();
        Scheduler.Direct?.Dispose();

        // Freeing a network that a thread still hangs in would crash the process.
        if (inference is not { HasStopped: false })
        {
            OwnNetwork?.Dispose();
        }
    }

    /// <summary>An encoder for a device with a period, which owns the network and has been rehearsed.</summary>
    internal static StreamingEncoder Start(
        INetwork network, LinearDesign design, bool diffuseEq, AmbisonicOrder order, int blockFrames, bool isDirect)
    {
        int budget = InferenceBudget.Live(design.Layout, blockFrames, monitorLatencySamples: 0);
        using (StreamingEncoder twin =
            Create(network, design, diffuseEq, order, budget, isDirect, realTime: true, null))
        {
            twin.Rehearse();
        }

        return Create(network, design, diffuseEq, order, budget, isDirect, realTime: true, network);
    }

    /// <summary>Encodes a whole signal in memory as the direct encoder would live, aligned to the sample.</summary>
    internal static AudioBuffer EncodeDirectly(
        INetwork network, LinearDesign design, bool diffuseEq, AudioBuffer signal)
    {
        int budget = network.DelayFrames == 0
            ? InferenceBudget.OfflineDirect(design.Layout)
            : throw new InvalidInputException(DirectPath.LookAheadRefusal);
        using StreamingEncoder encoder =
            Create(network, design, diffuseEq, AmbisonicOrder.Second, budget, isDirect: true, realTime: false, null);
        var padded = new AudioBuffer(signal.Channels, signal.Length + encoder.LatencySamples);
        var result = new AudioBuffer(encoder.Channels, padded.Length);
        for (int channel = 0; channel < signal.Channels; channel++)
        {
            signal[channel].CopyTo(padded[channel]);
        }

        encoder.Process(padded.All, result.All);
        return result.Copy(.., encoder.LatencySamples..);
    }

    /// <summary>Audio thread. Takes only sound, and leaves the field's channels beyond the order as they are.</summary>
    internal void Process(AudioBuffer microphones, AudioBuffer field, int frames)
    {
        ObjectDisposedException.ThrowIf(_isDisposed, this);
        _loop.Process(microphones, field, frames);
        for (int channel = 0; IsDirect && channel < Channels; channel++)
        {
            Scheduler.Direct!.Output[channel][..frames].CopyTo(field[channel]);
        }
    }

    private static StreamingEncoder Create(
        INetwork network, LinearDesign design, bool diffuseEq, AmbisonicOrder order, int budget, bool isDirect,
        bool realTime, INetwork? owned)
    {
        (StftLayout layout, int microphones) = (design.Layout, design.Filters[0].Covariance.RowCount);
        var choice = new OutputChoice(new(network, layout, microphones, budget, realTime), WantNeural: true);
        var scheduler = new FrameScheduler(layout, microphones, budget, design.CreateAnalyser(diffuseEq), choice)
        {
            Direct = isDirect ? new DirectPath(design, diffuseEq, order, budget, realTime) : null,
            Patience = realTime ? TimeSpan.Zero : Timeout.InfiniteTimeSpan,
        };
        return new(layout, microphones, order, scheduler) { OwnNetwork = owned, IsDirect = isDirect };
    }

    /// <summary>.NET compiles a method on the thread that first calls it, which must not be a callback.</summary>
    private void Rehearse()
    {
        float[] input = new float[Microphones * _loop.LatencySamples];
        float[] output = new float[Channels * _loop.LatencySamples];
        input[0] = float.NaN;
        Scheduler.Patience = TimeSpan.FromSeconds(0.5);
        Process(input, output);
        Process(input, output);
        Scheduler.WithoutNetwork(() => Process(input, output));
        Process(input, output);
    }
}
