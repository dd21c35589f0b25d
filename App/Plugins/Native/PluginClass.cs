namespace RealtimeEncoder.Plugins.Native;

/// <summary>A kind of plug-in in a loaded library.</summary>
internal sealed record PluginClass(string Name, Func<IPlugin> Create);
