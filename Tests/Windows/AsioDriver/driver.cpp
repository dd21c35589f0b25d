// An ASIO driver without hardware, which counts what its host does to it.
//
// Each instance reads its settings from TEST_ASIO, as in "inputs=8 type=18". TEST_ASIO_INPUT may name a file of
// interleaved 32-bit floats for the inputs. Without one, input N (from 1) is a sawtooth of 64 samples between -N/16
// and N/16. It keeps time by the system's clock. The functions at the end let a test in the same process look
// and interfere.
#include <windows.h>

#include <atomic>
#include <cmath>
#include <cstdio>
#include <map>
#include <string>
#include <vector>

#include "asio_abi.h"
#include "samples.h"

namespace {

const CLSID classId = {0x7274656e, 0x6374, 0x4573, {0x94, 0x61, 0x73, 0x69, 0x6f, 0x00, 0x00, 0x01}};
const char classText[] = "{7274656E-6374-4573-9461-73696F000001}";
const char driverName[] = "Test Interface";
const int maxOutputs = 32;

HINSTANCE module;
SRWLOCK countsLock = SRWLOCK_INIT;
std::map<std::string, long> counts;
std::atomic<double> played[maxOutputs];
std::atomic<long> buffersToSkip, buffersToLose;
std::atomic<bool> unplugged, panelOpen;
Callbacks host;

// What a driver keeps in the registry or in its hardware: the rate for the next instance.
double storedRate;

double now() {
    LARGE_INTEGER ticks, frequency;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&frequency);
    return double(ticks.QuadPart) / frequency.QuadPart;
}

// Hardware that has just been released is busy for every process, so the time of that is kept in the registry.
const char hardwareKey[] = "Software\\Test Interface";

// Tests that run side by side each name a unit of their own in TEST_ASIO_UNIT.
std::string unit() {
    char name[64] = "any";
    GetEnvironmentVariableA("TEST_ASIO_UNIT", name, sizeof name);
    return name;
}

void noteRelease() {
    double time = now();
    RegSetKeyValueA(HKEY_CURRENT_USER, hardwareKey, unit().c_str(), REG_BINARY, &time, sizeof time);
}

double secondsSinceRelease() {
    double time = 0;
    DWORD size = sizeof time;
    RegGetValueA(HKEY_CURRENT_USER, hardwareKey, unit().c_str(), RRF_RT_REG_BINARY, nullptr, &time, &size);
    return std::abs(now() - time);
}

long count(const std::string& name, long more = 1) {
    AcquireSRWLockExclusive(&countsLock);
    long total = counts[name] += more;
    ReleaseSRWLockExclusive(&countsLock);
    return total;
}

std::string variable(const char* name) {
    char text[1024] = "";
    GetEnvironmentVariableA(name, text, sizeof text);
    return text;
}

class Driver final : public Asio {
public:
    Driver() {
        APTTYPE apartment;
        APTTYPEQUALIFIER qualifier;
        CoGetApartmentType(&apartment, &qualifier);
        expect(apartment == APTTYPE_STA || apartment == APTTYPE_MAINSTA);
        expect(count("instances") == 1);
        buffersToSkip = buffersToLose = 0;
        if (storedRate > 0 && setting("rateNeedsReload", 0)) rate = statedRate = storedRate;
        if (!setting("rateNeedsReload", 0)) storedRate = 0;
        unplugged = false;
        for (auto& level : played) level = 0;
        if (FILE* file = std::fopen(variable("TEST_ASIO_INPUT").c_str(), "rb")) {
            for (float sample; std::fread(&sample, sizeof sample, 1, file) == 1;) recording.push_back(sample);
            std::fclose(file);
        }
    }

    HRESULT QueryInterface(REFIID wanted, void** result) override {
        *result = wanted == classId || wanted == IID_IUnknown ? this : nullptr;
        return *result ? (AddRef(), S_OK) : E_NOINTERFACE;
    }

    ULONG AddRef() override { return ++references; }

    ULONG Release() override {
        if (--references > 0) return references;
        expect(buffers.empty());
        count("instances", -1);
        noteRelease();
        delete this;
        return 0;
    }

    long init(void*) override {
        if (setting("crash", 0)) *static_cast<volatile int*>(nullptr) = 0;
        if (setting("hang", 0)) Sleep(INFINITE);
        return !fails("failInit") && secondsSinceRelease() >= setting("restMs", 0) / 1000.0;
    }

    void getName(char* name) override { std::strcpy(name, driverName); }
    long getVersion() override { return 1; }
    void getErrorMessage(char* text) override { std::strcpy(text, "Hardware not found."); }

    Error start() override {
        if (fails("failStart")) return malfunction;
        expect(!buffers.empty() && !clock);
        settle();
        running = true;
        auto tick = [](void* self) { return static_cast<Driver*>(self)->run(); };
        clock = CreateThread(nullptr, 0, tick, this, 0, nullptr);
        return ok;
    }

    Error stop() override {
        expect(true);
        running = false;
        if (clock) {
            WaitForSingleObject(clock, INFINITE);
            CloseHandle(clock);
            clock = nullptr;
            if (setting("rateNeedsStart", 0) && askedRate > 0) adopt();
        }
        return ok;
    }

    Error getChannels(long* inputs, long* outputs) override {
        expect(true);
        queried = true;
        *inputs = setting("inputs", 8);
        *outputs = setting("outputs", 12);
        return ok;
    }

    Error getLatencies(long* input, long* output) override {
        expect(true);
        *input = frames + 10 + count("extraLatency", 0);
        *output = frames + 20;
        return ok;
    }

    Error getBufferSize(long* min, long* max, long* preferred, long* granularity) override {
        expect(true);
        queried = true;
        *min = setting("minBuffer", 64);
        *max = setting("maxBuffer", 2048);
        *preferred = setting("buffer", 256);
        *granularity = setting("granularity", -1);
        return ok;
    }

    Error canRate(double wanted) override {
        return wanted == 44100 || wanted == 48000 || wanted == 96000 ? ok : noClock;
    }

    Error getRate(double* present) override {
        settle();
        return (*present = statedRate) > 0 ? ok : noClock;
    }

    Error setRate(double wanted) override {
        expect(buffers.empty() && canRate(wanted) == ok);
        if (setting("externalClock", 0)) return setting("admitsClock", 0) ? invalidMode : ok;
        if (setting("rateLocks", 0) && queried) return ok;
        askedRate = wanted;
        askedAt = now();
        if (setting("claimsRateAtOnce", 0)) statedRate = wanted;
        return ok;
    }

    Error getClockSources(void*, long*) override { return notPresent; }
    Error setClockSource(long) override { return notPresent; }
    Error getPosition(Wide*, Wide*) override { return notPresent; }

    Error future(long selector, void*) override {
        reportsOverload |= selector == canReportOverload && setting("reportsOverload", 0);
        return selector == canReportOverload && reportsOverload ? Error(success) : invalidParameter;
    }

    Error getChannelInfo(ChannelInfo* info) override {
        expect(true);
        info->type = type.number;
        std::snprintf(info->name, sizeof info->name, "%s %ld", info->isInput ? "In" : "Out", info->index + 1);
        return ok;
    }

    Error createBuffers(BufferInfo* infos, long channels, long size, Callbacks* callbacks) override {
        if (fails("failBuffers") || size % setting("bufferMultiple", 1)) return invalidMode;
        if (setting("onlyPreferred", 0) && size != setting("buffer", 256)) return invalidMode;
        host = *callbacks;
        frames = size;
        withTime = setting("timeInfo", 1) && host.message(supportsTimeInfo, 0, nullptr, nullptr);

        // Memory that is not silent shows whether the host clears its outputs.
        memory.assign(2 * channels * frames * type.bytes(), 0x55);
        for (long half = 0; half < 2 * channels; half++) {
            infos[half / 2].halves[half % 2] = &memory[half * frames * type.bytes()];
        }
        buffers.assign(infos, infos + channels);
        return ok;
    }

    Error disposeBuffers() override {
        expect(!buffers.empty() && !clock);
        buffers.clear();
        return ok;
    }

    Error controlPanel() override {
        if (fails("noPanel")) return notPresent;
        count("panels");
        for (panelOpen = setting("modalPanel", 0); panelOpen;) Sleep(10);
        return Error(setting("panelResult", ok));
    }

    Error outputReady() override { return count("outputReady"), ok; }

private:
    const std::string settings = " " + variable("TEST_ASIO");
    const DWORD owner = GetCurrentThreadId();
    const SampleType type{setting("type", 18)};
    double statedRate = setting("rate", 48000), rate = setting("trueRate", statedRate), askedRate = 0, askedAt = 0;
    bool queried = false, reportsOverload = false;
    ULONG references = 1;
    long frames = 0;
    bool withTime = false;
    std::atomic<bool> running{false};
    HANDLE clock = nullptr;
    std::vector<float> recording;
    std::vector<unsigned char> memory;
    std::vector<BufferInfo> buffers;

    long setting(const std::string& name, long otherwise) const {
        size_t place = settings.find(" " + name + "=");
        return place == std::string::npos ? otherwise : std::atol(&settings[place + name.size() + 2]);
    }

    // Every call that is checked must also come from the thread that created the driver.
    void expect(bool rule) const {
        if (!rule || GetCurrentThreadId() != owner) count("violations");
    }

    void adopt() {
        if (setting("rateNeedsReload", 0)) storedRate = askedRate;
        else rate = statedRate = askedRate;
        askedRate = 0;
    }

    // A new rate takes effect at the first occasion that the driver's habits allow.
    void settle() {
        bool due = askedRate > 0 && now() - askedAt >= setting("ratePauseMs", 0) / 1000.0;
        if (due && !setting("rateNeedsStart", 0)) adopt();
    }

    bool fails(const char* name) const { return expect(true), setting(name, 0); }

    double input(long index, long inputs, uint64_t position) const {
        if (recording.empty()) return (index + 1) / 16.0 * (position % 64 / 32.0 - 1);
        return (position + 1) * inputs <= recording.size() ? recording[position * inputs + index] : 0;
    }

    void listen(long half) const {
        for (const BufferInfo& buffer : buffers) {
            if (!buffer.isInput) played[buffer.index] = type.load(buffer.halves[half] + (frames - 1) * type.bytes());
        }
    }

    // Like hardware with a deep buffer, it catches up with a host that was held up. With "slowness" it waits that many
    // periods after each callback instead.
    DWORD run() {
        const long inputs = setting("inputs", 8);
        const long burst = setting("burst", 1), slowness = setting("slowness", 0);
        const double period = frames / rate;
        double due = now();
        count("startedRate", rate - count("startedRate", 0));
        listen(1);
        for (const auto& level : played) {
            if (level != 0) count("violations");
        }
        for (uint64_t position = 0, half = 0; running && !unplugged; position += frames, half ^= 1) {
            long skipped = buffersToSkip.exchange(0), lost = buffersToLose.exchange(0);
            position += frames * skipped;
            due += period * (1 + skipped + lost);
            if (lost > 0 && reportsOverload) host.message(overload, 0, nullptr, nullptr);
            if (slowness > 0) due = now() + slowness * period;
            double wait = due + (burst - 1 - position / frames % burst) * period - now();
            if (wait > 0) Sleep(std::ceil(1000 * wait));
            for (const BufferInfo& buffer : buffers) {
                for (long frame = 0; buffer.isInput && frame < frames; frame++) {
                    double value = input(buffer.index, inputs, position + frame);
                    type.store(value, buffer.halves[half] + frame * type.bytes());
                }
            }
            Time time = {};
            time.position = {DWORD(position >> 32), DWORD(position)};
            time.rate = statedRate;
            time.flags = systemTimeValid | positionValid | rateValid;
            withTime ? (void)host.bufferSwitchWithTime(&time, half, 1) : host.bufferSwitch(half, 1);
            listen(half);
        }
        return 0;
    }
};

struct Factory final : IClassFactory {
    HRESULT QueryInterface(REFIID, void** result) override { return *result = this, S_OK; }
    ULONG AddRef() override { return 1; }
    ULONG Release() override { return 1; }
    HRESULT LockServer(BOOL) override { return S_OK; }

    HRESULT CreateInstance(IUnknown*, REFIID wanted, void** result) override {
        Driver* driver = new Driver;
        HRESULT outcome = driver->QueryInterface(wanted, result);
        driver->Release();
        return outcome;
    }
} factory;

bool registerText(const std::string& key, const char* name, const char* text) {
    return RegSetKeyValueA(HKEY_LOCAL_MACHINE, key.c_str(), name, REG_SZ, text, std::strlen(text) + 1) == 0;
}

}  // namespace

#define EXPORT extern "C" __declspec(dllexport)

BOOL WINAPI DllMain(HINSTANCE instance, DWORD, void*) { return module = instance, TRUE; }

EXPORT HRESULT DllGetClassObject(REFCLSID, REFIID, void** result) { return *result = &factory, S_OK; }

// Also registers a driver whose library is missing, as an uninstaller may leave behind.
EXPORT HRESULT DllRegisterServer() {
    char path[MAX_PATH];
    GetModuleFileNameA(module, path, sizeof path);
    std::string server = std::string("SOFTWARE\\Classes\\CLSID\\") + classText + "\\InprocServer32";
    bool done = registerText(server, nullptr, path) && registerText(server, "ThreadingModel", "Apartment") &&
                registerText(std::string("SOFTWARE\\ASIO\\") + driverName, "CLSID", classText) &&
                registerText("SOFTWARE\\ASIO\\Test Leftover", "CLSID", "{7274656E-6374-4573-9461-73696F000002}");
    return done ? S_OK : E_FAIL;
}

EXPORT long TestCount(const char* name, long more) { return count(name, more); }
EXPORT double TestPlayed(long output) { return played[output - 1]; }
EXPORT long TestSend(long selector, long value) { return host.message(selector, value, nullptr, nullptr); }
EXPORT void TestChangeRate(double rate) { host.rateChanged(rate); }
EXPORT void TestSwitchAgain() { host.bufferSwitch(0, 1); }
EXPORT void TestSkipBuffer() { buffersToSkip = 1; }
EXPORT void TestLoseBuffers(long buffers) { buffersToLose = buffers; }
EXPORT void TestUnplug() { unplugged = true; }
EXPORT void TestClosePanel() { panelOpen = false; }
