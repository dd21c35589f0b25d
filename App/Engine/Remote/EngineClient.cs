using System.Collections.Concurrent;
using System.Text.Json;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Engine.Remote;

/// <summary>A window's end of the pipe. Disposing it detaches, and leaves any take running.</summary>
public sealed class EngineClient : IDisposable
{
    private const string Gone = "The audio engine has stopped; wait for it to start again.";

    private readonly MessageStream _stream;
    private readonly Lock _writing = new();
    private readonly ConcurrentDictionary<long, Call> _calls = [];
    private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _lastId;

    private EngineClient(MessageStream stream, int processId) => (_stream, ProcessId) = (stream, processId);

    /// <summary>The engine's.</summary>
    public int ProcessId { get; }

    /// <summary>Completes when the connection is over, whichever end closed it.</summary>
    public Task Ended => _ended.Task;

    /// <summary>Null if no engine answers.</summary>
    /// <param name="receive">Is given all that is not a reply, in order, on the client's own thread.</param>
    public static EngineClient? TryAttach(EnginePipe pipe, Action<Message> receive)
    {
        if (pipe.TryConnect() is not { } connection)
        {
            return null;
        }

        var stream = new MessageStream(connection);
        var greeting = stream.Read() as Greeting;
        if (greeting?.Version != Greeting.CurrentVersion)
        {
            stream.Dispose();
            return greeting is null ? null : throw new InvalidInputException(
                $"Another version's engine is running as process {greeting.ProcessId}; end its take there first.");
        }

        var client = new EngineClient(stream, greeting.ProcessId);
        new Thread(() => client.Listen(receive)) { Name = "Engine reader", IsBackground = true }.Start();
        return client;
    }

    /// <exception cref="InvalidInputException">The engine refused, or has gone.</exception>
    public Task SendAsync(Request request) => CallAsync(request, null, CancellationToken.None);

    /// <inheritdoc cref="SendAsync"/>
    public async Task<T> AskAsync<T>(
        Request<T> request, IProgress<double>? progress = null, CancellationToken cancel = default) =>
        (await CallAsync(request, progress, cancel).ConfigureAwait(false))!.Value.Deserialize<T>(MessageStream.Json)!;

    public void Dispose() => _stream.Dispose();

    private async Task<JsonElement?> CallAsync(Request request, IProgress<double>? progress, CancellationToken cancel)
    {
        long id = Interlocked.Increment(ref _lastId);
        Call call = _calls[id] = new Call(progress);
        if (Ended.IsCompleted || !TryWrite(request with { Id = id }))
        {
            throw new InvalidInputException(Gone);
        }

        using CancellationTokenRegistration registration = cancel.Register(() => TryWrite(new Cancel(id)));
        Reply reply = await call.Reply.Task.ConfigureAwait(false);
        cancel.ThrowIfCancellationRequested();
        return reply.Error is null ? reply.Result : throw new InvalidInputException(reply.Error);
    }

    private bool TryWrite(Message message)
    {
        lock (_writing)
        {
            return _stream.TryWrite(message);
        }
    }

    private void Listen(Action<Message> receive)
    {
        while (_stream.Read() is { } message)
        {
            switch (message)
            {
                case Reply reply:
                    _calls.TryRemove(reply.Id, out Call? call);
                    call?.Reply.SetResult(reply);
                    break;
                case Progressed progressed:
                    _calls.GetValueOrDefault(progressed.Id)?.Progress?.Report(progressed.Fraction);
                    break;
                default:
                    receive(message);
                    break;
            }
        }

        _stream.Dispose();
        _ended.SetResult();
        foreach ((long id, Call call) in _calls)
        {
            call.Reply.SetResult(new Reply(id, null, Gone));
        }
    }

    private sealed record Call(IProgress<double>? Progress)
    {
        public TaskCompletionSource<Reply> Reply { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
