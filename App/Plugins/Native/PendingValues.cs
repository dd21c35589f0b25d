namespace RealtimeEncoder.Plugins.Native;

/// <summary>Hands the latest value of each parameter from any thread to one other, without a lock.</summary>
internal sealed class PendingValues(int count)
{
    private readonly double[] _values = [.. Enumerable.Repeat(double.NaN, count)];
    private bool _any;

    public bool HasAny => Volatile.Read(ref _any);

    public void Put(int index, double value)
    {
        Volatile.Write(ref _values[index], value);
        Volatile.Write(ref _any, true);
    }

    /// <summary>Whether anything was put since this was last asked.</summary>
    public bool TakeAny() => Interlocked.Exchange(ref _any, false);

    public bool TryTake(int index, out double value)
    {
        value = double.IsNaN(_values[index]) ? double.NaN : Interlocked.Exchange(ref _values[index], double.NaN);
        return !double.IsNaN(value);
    }
}
