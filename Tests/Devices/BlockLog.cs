using RealtimeEncoder.Devices;

namespace RealtimeEncoder.Tests.Devices;

/// <summary>
/// A callback that keeps what it hears and what its thread allocates. It plays a steady level on each output:
/// <see cref="LevelOf"/>.
/// </summary>
internal sealed class BlockLog
{
    private const int KeptFrames = 96_000;
    private const int WarmUpBlocks = 20;

    private readonly float[][] _inputs = [.. Enumerable.Range(0, 5).Select(_ => new float[KeptFrames])];
    private readonly float[] _latest = new float[5];
    private long _allocatedWhenWarm;
    private volatile int _blocks;
    private volatile int _frames;
    private volatile int _xruns;

    public int Blocks => _blocks;

    public int Frames => _frames;

    public int Xruns => _xruns;

    public int LongestBlockFrames { get; private set; }

    /// <summary>By the audio thread since it warmed up, in the back end as well as here.</summary>
    public long AllocatedBytes { get; private set; }

    /// <summary>The last sample of each input.</summary>
    public float[] Latest => [.. _latest];

    public static float LevelOf(int output) => (output + 1) / 16f;

    public ReadOnlySpan<float> Heard(int input) => _inputs[input].AsSpan(0, Math.Min(_frames, KeptFrames));

    /// <summary>Opens a device, and returns once it has called a few times.</summary>
    public IAudioDevice Start(DeviceRequest request)
    {
        IAudioDevice device = AudioDevices.Open(request);
        device.Start(Callback);
        WaitFor(3);
        return device;
    }

    public void WaitFor(int moreBlocks)
    {
        int wanted = Blocks + moreBlocks;
        Eventually.True(() => Blocks >= wanted);
    }

    public void Callback(in DeviceBlock block)
    {
        for (int input = 0; input < block.InputChannels; input++)
        {
            block.Input(input).TryCopyTo(_inputs[input].AsSpan(Math.Min(_frames, KeptFrames)));
            _latest[input] = block.Input(input)[^1];
        }

        for (int output = 0; output < block.AmbisonicChannels + OutputRouting.PhonesChannels; output++)
        {
            block.Output(output).Fill(LevelOf(output));
        }

        long allocated = GC.GetAllocatedBytesForCurrentThread();
        _allocatedWhenWarm = _blocks <= WarmUpBlocks ? allocated : _allocatedWhenWarm;
        AllocatedBytes = allocated - _allocatedWhenWarm;
        LongestBlockFrames = Math.Max(LongestBlockFrames, block.Frames);
        _xruns += block.Xruns;
        _frames += block.Frames;
        _blocks++;
    }
}
