using System.Diagnostics;
using System.Runtime.CompilerServices;
using Xunit;

namespace RealtimeEncoder.Tests;

internal static class Eventually
{
    /// <summary>Waits for a condition, with a limit long enough for a machine under load.</summary>
    public static void True(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = null)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), $"This never came true: {what}");
            Thread.Sleep(20);
        }
    }
}
