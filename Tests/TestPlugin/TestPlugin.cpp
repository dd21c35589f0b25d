// A plug-in for what no packaged one does: a second-order VST3 bus, latency, NaN, crashes and hangs. One library holds
// both formats, and the host chooses by the file's extension.
#include "Vst2.h"
#include "Vst3.h"

EXPORT vst3::PluginFactory* GetPluginFactory() {
    static vst3::Factory factory;
    misbehaveOnLoad();
    return &factory;
}

EXPORT vst2::Plugin* VSTPluginMain(vst2::Dispatcher) {
    misbehaveOnLoad();
    return new vst2::Plugin;
}
