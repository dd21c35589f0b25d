using System.Globalization;
using Avalonia;
using Avalonia.Headless;
using RealtimeEncoder.Desktop;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Tests;

[assembly: AvaloniaTestApplication(typeof(HeadlessApp))]
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace RealtimeEncoder.Tests;

public static class HeadlessApp
{
    public static AppBuilder BuildAvaloniaApp()
    {
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

        // The engines that the tests start list devices, and are to leave a developer's own JACK server alone.
        Environment.SetEnvironmentVariable("JACK_DEFAULT_SERVER", $"rtenc-none-{Environment.ProcessId}");

        // An engine must not be killed while it creates JACK's database (see JackServer.Stop), so that is done here.
        _ = AudioDevices.List(AudioBackend.Jack);
        return AppBuilder.Configure<App>().UseHeadless(new AvaloniaHeadlessPlatformOptions());
    }
}
