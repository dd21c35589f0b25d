using System.Runtime.InteropServices;
using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Vst3;

/// <summary>Everything that one call of a VST3 processor points to, in native memory.</summary>
internal sealed unsafe class Vst3Block : IDisposable
{
    private readonly ProcessData* _data = (ProcessData*)NativeMemory.AllocZeroed((nuint)sizeof(ProcessData));

    public Vst3Block(Vst3Buses buses, Vst3Parameters parameters, ProcessSetup setup)
    {
        // Inactive buses get memory too: not every plug-in checks.
        int[] inputs = buses.Widths(BusDirection.Input);
        int[] outputs = buses.Widths(BusDirection.Output);
        Buffers = new PluginBuffers(inputs.Sum(), outputs.Sum(), setup.MaxFrames);

        *_data = new ProcessData
        {
            Mode = setup.Mode,
            InputBuses = inputs.Length,
            OutputBuses = outputs.Length,
            Inputs = Divide(Buffers.Inputs, inputs),
            Outputs = Divide(Buffers.Outputs, outputs),
            InputChanges = parameters.Incoming.Self,
            OutputChanges = parameters.Outgoing.Self,
            Context = (ProcessContext*)NativeMemory.AllocZeroed((nuint)sizeof(ProcessContext)),
        };
        _data->Context->State = ProcessContext.Playing | ProcessContext.TempoValid;
        _data->Context->SampleRate = setup.SampleRate;
        _data->Context->BeatsPerMinute = 120;
    }

    public PluginBuffers Buffers { get; }

    /// <summary>Audio thread.</summary>
    public void Run(AudioProcessor processor, int frames)
    {
        _data->Frames = frames;
        processor.Process(_data);
        _data->Context->PositionSamples += frames;
    }

    public void Dispose()
    {
        NativeMemory.Free(_data->Inputs);
        NativeMemory.Free(_data->Outputs);
        NativeMemory.Free(_data->Context);
        NativeMemory.Free(_data);
        Buffers.Dispose();
    }

    private static BusBuffers* Divide(float** channels, int[] widths)
    {
        var buses = (BusBuffers*)NativeMemory.AllocZeroed((nuint)widths.Length, (nuint)sizeof(BusBuffers));
        for (int bus = 0; bus < widths.Length; bus++)
        {
            buses[bus].Channels = widths[bus];
            buses[bus].Samples = channels;
            channels += widths[bus];
        }

        return buses;
    }
}
