using Xunit;

namespace RealtimeEncoder.Tests;

/// <summary>Skips a test whose prerequisite is missing, or fails it where <c>RTENC_TEST_STRICT=1</c>.</summary>
/// <remarks>With <c>RTENC_TEST_BARE=1</c> everything counts as missing, as on a machine with only the SDK.</remarks>
internal static class Needs
{
    private static readonly bool IsBare = Environment.GetEnvironmentVariable("RTENC_TEST_BARE") == "1";

    /// <summary>Requires a condition; <paramref name="reason"/> says what to install.</summary>
    public static void That(bool present, string reason)
    {
        NoteTest();
        Assert.SkipWhen(IsBare, reason);
        Assert.True(present || Environment.GetEnvironmentVariable("RTENC_TEST_STRICT") != "1", reason);
        Assert.SkipUnless(present, reason);
    }

    /// <summary>The full path of a program on <c>PATH</c>.</summary>
    public static string Program(string name, string debianPackage)
    {
        string path = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);
        That(path is not null, $"{name} is not installed (Debian package {debianPackage}).");
        return path;
    }

    /// <summary>A file or folder of the outside test data. Only a machine that has the data can run the test.</summary>
    public static string Data(string relativePath)
    {
        string root = Environment.GetEnvironmentVariable("RTENC_TEST_DATA");
        Assert.SkipWhen(
            IsBare || string.IsNullOrEmpty(root), "RTENC_TEST_DATA does not name the folder of outside test data.");
        string path = Path.Combine(root, relativePath);
        That(Path.Exists(path), $"RTENC_TEST_DATA does not hold {relativePath}.");
        return path;
    }

    /// <summary>Leaves the running test's name in the folder <c>RTENC_TEST_NEEDY</c>, for CI's bare run.</summary>
    private static void NoteTest()
    {
        if (Environment.GetEnvironmentVariable("RTENC_TEST_NEEDY") is { } folder
            && TestContext.Current.TestMethod is { } method)
        {
            Directory.CreateDirectory(Path.Combine(folder, $"{method.TestClass.TestClassName}.{method.MethodName}"));
        }
    }
}
