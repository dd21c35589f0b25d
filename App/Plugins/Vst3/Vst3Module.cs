using System.Runtime.InteropServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins.Native;

namespace RealtimeEncoder.Plugins.Vst3;

internal static unsafe class Vst3Module
{
    /// <summary>Starts a loaded library, and lists the audio processors in its factory.</summary>
    public static IReadOnlyList<PluginClass> ListEffects(nint library)
    {
        if (!NativeLibrary.TryGetExport(library, "GetPluginFactory", out nint getFactory))
        {
            throw new InvalidInputException("it is a library, but not a VST3 plug-in");
        }

        var factory = new Factory(new Unknown(Enter(library) ? ((delegate* unmanaged<void*>)getFactory)() : null));
        if (!factory.Object.Exists)
        {
            throw new InvalidInputException("it declined to start");
        }

        factory.SetHost(HostApplication.Instance);
        FactoryInfo maker = default;
        factory.GetInfo(&maker);
        string vendor = NativeText.Read(maker.Vendor, 64);

        List<PluginClass> effects = [];
        for (int index = 0; index < factory.ClassCount; index++)
        {
            ClassInfo info = default;
            if (factory.GetClass(index, &info) == Result.Ok
                && NativeText.Read(info.Category, 32) == "Audio Module Class")
            {
                (Guid id, string name) = (info.Id, NativeText.Read(info.Name, 64));
                effects.Add(new PluginClass(name, () => new Vst3Plugin(factory, id, name, vendor)));
            }
        }

        return effects;
    }

    private static bool Enter(nint library) => OperatingSystem.IsWindows()
        ? !NativeLibrary.TryGetExport(library, "InitDll", out nint start) || ((delegate* unmanaged<byte>)start)() != 0
        : !NativeLibrary.TryGetExport(library, "ModuleEntry", out start)
            || ((delegate* unmanaged<nint, byte>)start)(library) != 0;
}
