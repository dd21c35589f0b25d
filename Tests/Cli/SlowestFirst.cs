using RealtimeEncoder.Tests;
using RealtimeEncoder.Tests.Commands;
using RealtimeEncoder.Tests.EndToEnd;
using RealtimeEncoder.Tests.Plugins;
using Xunit.Sdk;
using Xunit.v3;

[assembly: TestCollectionOrderer(typeof(SlowestFirst))]

namespace RealtimeEncoder.Tests;

/// <summary>The tests of a class run one after another, so a long class that began last would finish alone.</summary>
public sealed class SlowestFirst : ITestCollectionOrderer
{
    private static readonly string[] Slowest =
        [nameof(WindowsTests), nameof(WindowsBackEndTests), nameof(ChainOptionTests), nameof(LiveCommandTests)];

    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderByDescending(tests => Slowest.Any(tests.TestCollectionDisplayName.Contains))];
}
