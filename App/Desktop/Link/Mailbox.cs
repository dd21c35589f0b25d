using System.Collections.Concurrent;
using Avalonia.Threading;
using RealtimeEncoder.Engine.Remote;

namespace RealtimeEncoder.Desktop.Link;

/// <summary>
/// Carries the engine's messages to the window's thread, in order. They wait behind the mouse and the keys, so that
/// on a slow computer the meters stutter and the record button does not.
/// </summary>
internal sealed class Mailbox(Action<Message> receive)
{
    private readonly Dispatcher _dispatcher = Dispatcher.UIThread;
    private readonly ConcurrentQueue<Message> _waiting = [];
    private bool _isDeliveryDue;

    /// <summary>Any thread.</summary>
    public void Post(Message message)
    {
        _waiting.Enqueue(message);
        if (!Interlocked.Exchange(ref _isDeliveryDue, true))
        {
            _dispatcher.Post(Deliver, DispatcherPriority.Background);
        }
    }

    /// <summary>Hands over what has come so far. A status that a later one has replaced is left out.</summary>
    public void Deliver()
    {
        Volatile.Write(ref _isDeliveryDue, false);
        for (int left = _waiting.Count; left > 0 && _waiting.TryDequeue(out Message? message); left--)
        {
            if (message is not StatusRead || !_waiting.Take(left - 1).OfType<StatusRead>().Any())
            {
                receive(message);
            }
        }
    }
}
