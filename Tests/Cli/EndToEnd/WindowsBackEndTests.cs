namespace RealtimeEncoder.Tests.EndToEnd;

/// <summary>Runs Tests/Windows, under Wine or on Windows itself.</summary>
public sealed class WindowsBackEndTests
{
    [Fact]
    public void TheTestsOfTheWindowsBackEndsPass()
    {
        // WASAPI's tests need a loop from the outputs to the inputs, which only the sound server under Wine gives.
        using SoundServer server =
            Wine.IsNative ? null : new SoundServer("front-left,front-right,front-center,lfe,rear-left,rear-right");

        Assert.Matches(
            @"Total: [1-9]\d+, Errors: 0, Failed: 0, Skipped: 0",
            server is null ? RunTests([], "-class-", "*.WasapiTests") : RunTests(new(server.Environment)));
    }

    [Fact]
    public void TheFirstAsioCallbackCompilesNothing() =>
        Assert.Contains("Errors: 0, Failed: 0, Skipped: 0", RunTests([], "-explicit", "only"));

    private static string RunTests(Dictionary<string, string> environment, params string[] arguments)
    {
        environment["TEST_ASIO_LIBRARY"] = TestAsioDriver.Install();
        environment["TEST_ASIO_UNIT"] = nameof(WindowsBackEndTests);

        // Otherwise the runtime crashes under Wine 8 when it frees the code that xunit generates.
        environment["DOTNET_EnableWriteXorExecute"] = "0";
        using ChildProcess tests =
            Wine.Start(Wine.PublishedFile("Windows.Tests.exe"), ["-noColor", .. arguments], environment);
        return tests.Succeed(limitSeconds: 400).Output;
    }
}
