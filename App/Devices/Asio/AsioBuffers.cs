using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using NAudio.Wave.Asio;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Devices.Asio;

/// <summary>The driver's double buffers for the channels in use. Each channel may have a format of its own.</summary>
internal sealed unsafe class AsioBuffers
{
    /// <summary>Stays in place, as in the SDK's sample host, since a driver may keep its address.</summary>
    private readonly BufferInfo[] _infos;
    private readonly Channel[] _inputs;
    private readonly Channel[] _outputs;

    private AsioBuffers(
        AsioDriver driver, IReadOnlyList<int> inputs, IReadOnlyList<int> outputs, int frames, AsioCallbacks callbacks)
    {
        Frames = frames;

        // Some drivers expect the inputs before the outputs, and each in rising order.
        BufferInfo[] infos =
        [
            .. inputs.Order().Select(channel => new BufferInfo { IsInput = 1, Index = channel - 1 }),
            .. outputs.Where(channel => channel > 0).Order().Select(channel => new BufferInfo { Index = channel - 1 }),
        ];
        _infos = GC.AllocateArray<BufferInfo>(infos.Length, pinned: true);
        infos.CopyTo(_infos, 0);
        driver.CreateBuffers(Marshal.UnsafeAddrOfPinnedArrayElement(_infos, 0), _infos.Length, frames, ref callbacks);
        try
        {
            _inputs = Describe(driver, inputs, isInput: true);
            _outputs = Describe(driver, outputs, isInput: false);
        }
        catch
        {
            driver.DisposeBuffers();
            throw;
        }

        Silence(0);
        Silence(1);
    }

    /// <summary>Samples in each half.</summary>
    public int Frames { get; }

    /// <summary>Driver's thread. Channels count from 1, and an output of 0 goes nowhere.</summary>
    /// <param name="sizes">The first that the driver accepts is taken.</param>
    public static AsioBuffers Create(
        AsioDriver driver,
        IReadOnlyList<int> inputs,
        IReadOnlyList<int> outputs,
        IEnumerable<int> sizes,
        AsioCallbacks callbacks)
    {
        int[] candidates = [.. sizes];
        foreach (int frames in candidates[..^1])
        {
            try
            {
                return new AsioBuffers(driver, inputs, outputs, frames, callbacks);
            }
            catch (Exception failure) when (AsioCalls.ErrorOf(failure) is not null)
            {
                // The next size may do.
            }
        }

        return new AsioBuffers(driver, inputs, outputs, candidates[^1], callbacks);
    }

    /// <summary>Audio thread. Runs one block on one half of the double buffers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Exchange(int half, BlockPump pump)
    {
        pump.Begin(Frames);
        foreach (Channel input in _inputs)
        {
            input.Format.Read(Bytes(input, half), pump.Input(input.Slot));
        }

        pump.Run();
        foreach (Channel output in _outputs)
        {
            output.Format.Write(pump.Output(output.Slot), Bytes(output, half));
        }
    }

    /// <summary>Zero bytes are silence in every PCM format.</summary>
    public void Silence(int half)
    {
        foreach (Channel output in _outputs)
        {
            Bytes(output, half).Clear();
        }
    }

    private Span<byte> Bytes(Channel channel, int half) =>
        new((void*)(half == 0 ? channel.Info.FirstHalf : channel.Info.SecondHalf), Frames * channel.Format.Bytes);

    private Channel[] Describe(AsioDriver driver, IReadOnlyList<int> channels, bool isInput) =>
    [
        .. channels.SelectMany((channel, slot) => _infos
            .Where(info => info.IsInput == (isInput ? 1 : 0) && info.Index == channel - 1)
            .Select(info => new Channel(slot, info, FormatOf(driver.GetChannelInfo(info.Index, isInput).type)))),
    ];

    private static PcmFormat FormatOf(AsioSampleType type) => AsioFormats.Of(type) ?? throw new InvalidInputException(
        $"The ASIO driver's samples are {type}, not PCM; switch it to PCM {Remedies.InDriverPanel}.");

    /// <param name="Slot">The channel's place among a block's inputs or outputs.</param>
    private readonly record struct Channel(int Slot, BufferInfo Info, PcmFormat Format);

    /// <summary><c>ASIOBufferInfo</c>, whose addresses the driver fills in.</summary>
    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct BufferInfo(int IsInput, int Index, nint FirstHalf, nint SecondHalf);
}
