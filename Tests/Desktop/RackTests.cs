using Avalonia.Controls;
using Avalonia.Headless.XUnit;
using RealtimeEncoder.Desktop.Rack;
using RealtimeEncoder.Plugins;
using RealtimeEncoder.Plugins.Discovery;

namespace RealtimeEncoder.Tests;

public sealed class RackTests : IDisposable
{
    private readonly TestProfile _profile = new();

    public void Dispose() => _profile.Dispose();

    [AvaloniaFact]
    public async Task PluginsAreAddedAdjustedBypassedAndReorderedInTheEngine()
    {
        string[] paths = [Installed("ZamEQ2"), Installed("ZamComp")];
        using User user = await User.AtAsync(_profile);
        RackModel rack = user.Shell.Rack;
        rack.Catalogue.Scan = (scanner, _) => scanner.ScanFiles(paths);
        await user.Click("Plug-ins");
        await user.Type("Search the plug-ins", "eq");
        await user.Click("ZamEQ2");
        Assert.Single(rack.Catalogue.Entries);
        await user.Click("Add");

        Slider master = await user.Find<Slider>("Master Gain");
        master.SetCurrentValue(Slider.ValueProperty, 0.75);
        await user.Until(() =>
            rack.Parameters.Single(parameter => parameter.Name == "Master Gain").Text.StartsWith('6'));

        await user.Type("Search the plug-ins", "comp");
        await user.Click("ZamComp");
        await user.Click("Add");
        await user.Click("Move ZamComp up");
        await user.Until(() => rack.Slots[0].Slot.Name == "ZamComp");
        await user.Click("Bypass ZamEQ2");

        // A second window knows only what the engine tells it.
        using var witness = new User(_profile);
        await witness.Until(() => witness.Shell.Rack.Slots.Select(model => model.Slot).ToArray() is
            [{ Name: "ZamComp", Bypassed: false, Status: SlotStatus.Running }, { Name: "ZamEQ2", Bypassed: true }]);
        await user.Click("Remove ZamComp");
        await witness.Until(() => witness.Shell.Rack.Slots.Count == 1);
    }

    [AvaloniaFact]
    public async Task ThePluginHostWordsItsRemediesForTheWindowToo()
    {
        string chain = _profile["chain.json"];
        File.WriteAllText(
            chain, $$"""{ "plugins": [{ "path": "{{Installed("ZamEQ2")}}", "parameters": { "Reverb": 0.5 } }] }""");
        using User user = await User.AtAsync(_profile);

        await user.Shell.Link.OpenAsync(user.Shell.Link.Settings with { ChainPath = chain });

        await user.Reads("take it out of the chain file");
    }

    private static string Installed(string name)
    {
        string path = PluginFiles.Locate($"{name}.vst3", AppContext.BaseDirectory);
        Needs.That(path is not null, $"{name} is not installed (Debian package zam-plugins).");
        return path;
    }
}
