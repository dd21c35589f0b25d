using System.Runtime.CompilerServices;

namespace RealtimeEncoder.Dsp;

/// <summary>
/// Random bits that can be looked up by number, and so need no generator to be allocated or replayed.
/// </summary>
internal static class SplitMix
{
    /// <summary>SplitMix64 (Steele, Lea and Flood, 2014).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Hash(int seed, ulong item)
    {
        ulong state = unchecked((((ulong)seed << 32) + item) * 0x9E3779B97F4A7C15);
        state = unchecked((state ^ (state >> 30)) * 0xBF58476D1CE4E5B9);
        return unchecked((state ^ (state >> 27)) * 0x94D049BB133111EB) >> 32;
    }
}
