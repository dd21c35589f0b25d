using System.Collections.Concurrent;
using NAudio.Wave.Asio;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Devices.Asio;

/// <summary>The installed ASIO drivers. A driver stays installed while its interface is unplugged.</summary>
public static class AsioDrivers
{
    private static readonly ConcurrentDictionary<string, bool> HasLoadedSafely = [];

    public static IReadOnlyList<DeviceInfo> List() => [.. Names().Select(Inspect)];

    /// <summary>Loads the named driver, or the only one that works and has enough inputs.</summary>
    public static LoadedDriver Load(string? typed, int inputs)
    {
        string[] names = Names();
        if (typed is not null || names.Length == 1)
        {
            return LoadSafely(DeviceNames.Single(names, typed ?? names[0], "ASIO driver"));
        }

        // Guessing between two interfaces could record a whole take from the wrong one.
        string[] fit =
            [.. List().Where(info => info.Problem is null && info.Inputs >= inputs).Select(info => info.Name)];
        return fit switch
        {
            [string name] => new LoadedDriver(name),
            [] => throw new InvalidInputException(
                $"No ASIO driver finds an interface with {inputs} inputs; plug it in, and {Remedies.SeeDevices}."),
            _ => throw new InvalidInputException(
                $"More than one ASIO driver would do; choose {DeviceNames.Either(fit)} {Remedies.WithDevice}."),
        };
    }

    private static string[] Names()
    {
        if (!OperatingSystem.IsWindows())
        {
            throw new InvalidInputException("ASIO exists only on Windows; "
                + FrontEnd.Says("use --backend jack or --backend system.", "choose another device."));
        }

        return AsioDriver.GetAsioDriverNames() is { Length: > 0 } names
            ? names
            : throw new InvalidInputException(
                $"No ASIO driver is installed; install the one for your interface, or {Remedies.UseSystem}.");
    }

    private static DeviceInfo Inspect(string name)
    {
        if (LoadedDriver.Find(name) is { } inUse)
        {
            return inUse.Info;
        }

        DeviceInfo info = DriverProbe.Inspect(name);
        HasLoadedSafely[name] = info.Problem is null;
        return info;
    }

    /// <summary>A driver comes into this process only once a child has survived it.</summary>
    private static LoadedDriver LoadSafely(string name) =>
        !HasLoadedSafely.GetValueOrDefault(name) && Inspect(name).Problem is { } problem
            ? throw new InvalidInputException(problem)
            : new LoadedDriver(name);

    /// <summary>An interface that has gone may be what makes its driver crash.</summary>
    internal static void Distrust(string name) => HasLoadedSafely[name] = false;
}
