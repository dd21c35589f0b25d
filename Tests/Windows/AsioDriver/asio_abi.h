// The binary interface between a 64-bit ASIO driver and its host, as far as the test driver needs it.
#pragma once
#include <unknwn.h>

enum Error : long { ok = 0, notPresent = -1000, malfunction, invalidParameter, invalidMode, noClock = -995 };
const long success = 0x3f4847a0, canReportOverload = 0x24042012;
enum Selector : long { selectorSupported = 1, resetRequest = 3, supportsTimeInfo = 7, overload = 15 };
enum TimeFlag : unsigned long { systemTimeValid = 1, positionValid = 2, rateValid = 4 };

#pragma pack(push, 4)
struct Wide { unsigned long high, low; };
struct ChannelInfo { long index, isInput, isActive, group, type; char name[32]; };
struct BufferInfo { long isInput, index; unsigned char* halves[2]; };

struct Time {
    long reserved[4];
    double speed;
    Wide systemTime, position;
    double rate;
    unsigned long flags;
    char reservedInfo[12], timeCode[84];
};

struct Callbacks {
    void (*bufferSwitch)(long half, long direct);
    void (*rateChanged)(double rate);
    long (*message)(long selector, long value, void* data, double* option);
    Time* (*bufferSwitchWithTime)(Time* time, long half, long direct);
};
#pragma pack(pop)

struct Asio : IUnknown {
    virtual long init(void* window) = 0;
    virtual void getName(char* name) = 0;
    virtual long getVersion() = 0;
    virtual void getErrorMessage(char* text) = 0;
    virtual Error start() = 0;
    virtual Error stop() = 0;
    virtual Error getChannels(long* inputs, long* outputs) = 0;
    virtual Error getLatencies(long* input, long* output) = 0;
    virtual Error getBufferSize(long* min, long* max, long* preferred, long* granularity) = 0;
    virtual Error canRate(double rate) = 0;
    virtual Error getRate(double* rate) = 0;
    virtual Error setRate(double rate) = 0;
    virtual Error getClockSources(void* clocks, long* count) = 0;
    virtual Error setClockSource(long index) = 0;
    virtual Error getPosition(Wide* position, Wide* time) = 0;
    virtual Error getChannelInfo(ChannelInfo* info) = 0;
    virtual Error createBuffers(BufferInfo* infos, long count, long frames, Callbacks* callbacks) = 0;
    virtual Error disposeBuffers() = 0;
    virtual Error controlPanel() = 0;
    virtual Error future(long selector, void* option) = 0;
    virtual Error outputReady() = 0;
};
