using System.Collections.Concurrent;
using System.Diagnostics.Tracing;
using System.Runtime;
using System.Runtime.InteropServices;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Live.Sources;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Tests.Windows;

public sealed partial class FirstCallbackTests : AsioTests
{
    /// <summary>Explicit, because it needs a process in which no other test has had everything compiled.</summary>
    [Fact(Explicit = true)]
    public void TheDriversThreadCompilesNothing()
    {
        TestDriver.Configure("");
        using var compiled = new CompiledMethods();
        CountingDevice device = null;
        using var session = new LiveSession(
            new SessionSettings { Rig = RigLibrary.Load("tetra"), Device = Request },
            new SessionServices { OpenDevice = asked => device = new CountingDevice(SessionDevices.Open(asked)) });

        session.Start();
        _ = TestDriver.Send(NAudio.Wave.Asio.AsioMessageSelector.kAsioOverload);
        TestDriver.SkipBuffer();
        Eventually.True(() => session.CurrentStatus.Frames > 3.2 * 48_000);

        Assert.True(device.Compiled == 0, $"{device.Compiled} methods: {compiled.On(device.ThreadId)}");
    }

    [LibraryImport("kernel32")]
    private static partial uint GetCurrentThreadId();

    /// <summary>The names of what the runtime compiles, to say what a failure is about.</summary>
    private sealed class CompiledMethods : EventListener
    {
        private const EventKeywords Jit = (EventKeywords)0x10;

        private readonly ConcurrentQueue<(long Thread, string Name)> _methods = [];

        public string On(long thread) =>
            string.Join(", ", _methods.Where(method => method.Thread == thread).Select(method => method.Name));

        protected override void OnEventSourceCreated(EventSource source)
        {
            if (source.Name == "Microsoft-Windows-DotNETRuntime")
            {
                EnableEvents(source, EventLevel.Verbose, Jit);
            }
        }

        protected override void OnEventWritten(EventWrittenEventArgs e)
        {
            if (e.EventName.StartsWith("MethodLoadVerbose", StringComparison.Ordinal))
            {
                object Field(string name) => e.Payload[e.PayloadNames.IndexOf(name)];
                _methods.Enqueue(
                    (e.OSThreadId, $"{Field("MethodNamespace")}.{Field("MethodName")} {Field("MethodSignature")}"));
            }
        }
    }

    private sealed class CountingDevice(IAudioDevice device) : IAudioDevice
    {
        private AudioCallback _callback;

        public long Compiled { get; private set; } = -1;

        public long ThreadId { get; private set; }

        public DeviceFormat Format => device.Format;

        public Task<DeviceEnd> Ended => device.Ended;

        public void Start(AudioCallback callback)
        {
            Process(default);
            (_callback, Compiled) = (callback, -1);
            device.Start(Process);
        }

        public void Dispose() => device.Dispose();

        private void Process(in DeviceBlock block)
        {
            _callback?.Invoke(block);
            ThreadId = GetCurrentThreadId();
            Compiled = JitInfo.GetCompiledMethodCount(currentThread: true);
        }
    }
}
