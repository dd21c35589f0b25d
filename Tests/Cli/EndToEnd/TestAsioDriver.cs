namespace RealtimeEncoder.Tests.EndToEnd;

/// <summary>The driver of an interface that does not exist, from Tests/Windows/AsioDriver.</summary>
internal static class TestAsioDriver
{
    private static readonly Lazy<string> Library = new(BuildAndRegister);

    /// <summary>Returns the driver's library, as a Windows program names it.</summary>
    public static string Install() => Library.Value;

    private static string BuildAndRegister()
    {
        string driver = NativeCode.ForWindows(
            "Tests/Windows/AsioDriver/driver.cpp", "test-asio.dll", "-lole32", "-luuid", "-ladvapi32");
        using ChildProcess register = Wine.Start("regsvr32", ["/s", Wine.PathOf(driver)]);
        register.Succeed();
        return Wine.PathOf(driver);
    }
}
