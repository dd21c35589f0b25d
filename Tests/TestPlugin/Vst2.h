// The effect as a VST2 plug-in that, like those of the Ambisonic suites, always has 64 channels. It has no state chunk.
#pragma once

#include <cstdint>

#include "Effect.h"

namespace vst2 {

struct Plugin;
using Dispatcher = intptr_t (*)(Plugin*, int32_t, int32_t, intptr_t, void*, float);

intptr_t dispatch(Plugin* plugin, int32_t call, int32_t index, intptr_t, void* data, float option);
void setParameter(Plugin* plugin, int32_t index, float value);
float getParameter(Plugin* plugin, int32_t index);
void process(Plugin* plugin, float** inputs, float** outputs, int32_t frames);

struct Plugin {
    int32_t magic = 'V' << 24 | 's' << 16 | 't' << 8 | 'P';
    Dispatcher dispatcher = dispatch;
    void* accumulate = nullptr;
    decltype(&setParameter) setter = setParameter;
    decltype(&getParameter) getter = getParameter;
    int32_t programs = 0, parameters = ParameterCount, inputs = MaxChannels, outputs = MaxChannels, flags = 1 << 4;
    intptr_t reserved[2] = {};
    int32_t latencySamples = 0, unused[3] = {};
    void *object = nullptr, *user = nullptr;
    int32_t id = 1, version = 1;
    decltype(&process) processor = process;
    char future[64] = {};

    Effect effect;
};

intptr_t dispatch(Plugin* plugin, int32_t call, int32_t index, intptr_t, void* data, float option) {
    char* text = static_cast<char*>(data);
    switch (call) {
    case 1: delete plugin; break;
    case 7: std::strcpy(text, textOf(index, plugin->effect.values[index]).c_str()); break;
    case 8: std::strcpy(text, ParameterNames[index]); break;
    case 10: plugin->effect.sampleRate = option; break;
    case 45: std::strcpy(text, "Test Effect"); break;
    case 47: std::strcpy(text, "RealtimeEncoder"); break;
    }
    return 0;
}

void setParameter(Plugin* plugin, int32_t index, float value) {
    plugin->effect.values[index] = value;
    plugin->latencySamples = plugin->effect.latencySamples = latencyOf(plugin->effect.values[Latency]);
}

float getParameter(Plugin* plugin, int32_t index) { return plugin->effect.values[index]; }

void process(Plugin* plugin, float** inputs, float** outputs, int32_t frames) {
    plugin->effect.process(inputs, outputs, MaxChannels, frames);
}

}  // namespace vst2
