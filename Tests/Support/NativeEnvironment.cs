using System.Runtime.InteropServices;

namespace RealtimeEncoder.Tests;

/// <summary>Sets variables for this process's native libraries on Linux, which do not see .NET's own copy.</summary>
internal static partial class NativeEnvironment
{
    public static void Set(string name, string value) => _ = setenv(name, value, 1);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int setenv(string name, string value, int overwrite);
}
