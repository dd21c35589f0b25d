// What the test plug-in does to sound, whatever its format. With its defaults it does nothing.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <cmath>
#include <cstring>
#include <string>
#include <vector>

#ifdef _WIN32
#include <windows.h>
#define EXPORT extern "C" __declspec(dllexport)
#else
#include <dlfcn.h>
#include <unistd.h>
#define EXPORT extern "C" __attribute__((visibility("default")))
#endif

enum Parameter { Gain, Offset, Latency, Fault, FaultAfter, ParameterCount };
enum FaultKind { None, NotANumber, Crash, Hang, Stumble, FaultSteps = Stumble };

constexpr const char* ParameterNames[] = {"Gain", "Offset", "Latency", "Fault", "Fault After"};
constexpr const char* FaultNames[] = {"none", "NaN", "crash", "hang", "stumble"};
constexpr int MaxLatencySamples = 10000;
constexpr int MaxChannels = 64;

// Gain is a factor of twice its value, and is not smoothed. Offset is added after it. Latency is its value times
// 10,000 samples. The fault strikes once "Fault After" times ten seconds have passed since the first sound.
using Values = std::array<double, ParameterCount>;
constexpr Values Defaults = {0.5, 0, 0, 0, 0};

inline void sleepFor(int milliseconds) {
#ifdef _WIN32
    Sleep(milliseconds);
#else
    usleep(milliseconds * 1000);
#endif
}

inline void crash() {
    volatile int* volatile nowhere = nullptr;
    *nowhere = 1;
}

[[noreturn]] inline void hang() {
    for (;;) sleepFor(1000);
}

// A copy of the library behaves differently if its file name holds one of: Empty, Mono, CrashOnLoad, HangOnLoad,
// Framed (silent unless a block is a multiple of 128), Sleepy (silent for the first half second of an instance).
inline bool isNamed(const char* word) {
#ifdef _WIN32
    HMODULE module;
    char path[4096];
    GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, reinterpret_cast<const char*>(&sleepFor), &module);
    GetModuleFileNameA(module, path, sizeof path);
#else
    Dl_info library;
    dladdr(reinterpret_cast<void*>(&sleepFor), &library);
    const char* path = library.dli_fname;
#endif
    return std::strstr(path, word) != nullptr;
}

inline void misbehaveOnLoad() {
    // Real plug-ins print too, and the host must not take it for its own talk.
    std::puts("{\"chatter\": true}");
    std::fflush(stdout);
    if (isNamed("CrashOnLoad")) crash();
    if (isNamed("HangOnLoad")) hang();
}

inline int latencyOf(double value) { return static_cast<int>(std::lround(value * MaxLatencySamples)); }

inline std::string textOf(int parameter, double value) {
    return parameter == Fault ? FaultNames[std::lround(value * FaultSteps)]
        : parameter == Latency ? std::to_string(latencyOf(value))
        : std::to_string(parameter == Gain ? 2 * value : value).substr(0, 4);
}

struct Effect {
    Values values = Defaults;
    double sampleRate = 48000;
    int latencySamples = 0;

    // Outputs take the inputs of the same number, so as a binaural decoder it gives W to the left and Y to the right.
    void process(float** inputs, float** outputs, int channels, int frames) {
        if ((isFramed && frames % 128 != 0) || std::chrono::steady_clock::now() < readyAt) {
            for (int channel = 0; channel < channels; channel++) std::fill_n(outputs[channel], frames, 0);
            return;
        }

        for (int channel = 0; channel < channels; channel++) {
            if (isEmpty) {
                std::copy_n(inputs[channel], frames, outputs[channel]);
                continue;
            }

            std::vector<float>& line = lines[channel];
            line.resize(LineLength);
            for (int frame = 0; frame < frames; frame++) {
                hasHeard |= inputs[channel][frame] != 0;
                line[(position + frame) % LineLength] = inputs[channel][frame];
                float delayed = line[(position + frame + LineLength - latencySamples) % LineLength];
                outputs[channel][frame] = delayed * static_cast<float>(2 * values[Gain]) + values[Offset];
            }
        }

        position += frames;
        heardFrames += hasHeard ? frames : 0;
        if (heardFrames > values[FaultAfter] * 10 * sampleRate) strike(outputs[channels - 1][frames - 1]);
    }

private:
    static constexpr unsigned LineLength = 16384;

    std::array<std::vector<float>, MaxChannels> lines;
    bool isEmpty = isNamed("Empty");
    bool isFramed = isNamed("Framed");
    std::chrono::steady_clock::time_point readyAt =
        std::chrono::steady_clock::now() + std::chrono::milliseconds(isNamed("Sleepy") ? 500 : 0);
    unsigned position = 0;
    long long heardFrames = 0;
    bool hasHeard = false;
    bool hasStumbled = false;

    void strike(float& sample) {
        switch (std::lround(values[Fault] * FaultSteps)) {
        case NotANumber: sample = NAN; break;
        case Crash: crash(); break;
        case Hang: hang();
        case Stumble:
            if (!hasStumbled) sleepFor(300);
            hasStumbled = true;
        }
    }
};
