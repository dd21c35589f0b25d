using NAudio.Wave.Asio;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Devices.Asio;

/// <summary>The buffer sizes that a driver offers, in samples.</summary>
/// <param name="Granularity">The step from the smallest size; -1 for doubling, 0 for no choice.</param>
internal readonly record struct AsioBufferSizes(int Min, int Max, int Preferred, int Granularity)
{
    public static AsioBufferSizes Of(AsioDriver driver)
    {
        driver.GetBufferSize(out int min, out int max, out int preferred, out int granularity);
        return new AsioBufferSizes(min, max, preferred, granularity);
    }

    public bool Allow(int frames) => frames == Preferred || (frames >= Min && frames <= Max && Granularity switch
    {
        > 0 => (frames - Min) % Granularity == 0,
        < 0 => int.IsPow2(frames) || (Min > 0 && frames % Min == 0 && int.IsPow2(frames / Min)),
        _ => false,
    });

    /// <summary>
    /// The sizes to try, in order. Some drivers take only their preferred size, and some only whole milliseconds.
    /// </summary>
    public IEnumerable<int> Candidates(int wanted)
    {
        (int min, int max) = (Min, Max);
        int[] milliseconds = [192, 96, 48];
        return milliseconds.Where(frames => frames >= min && frames <= max).Prepend(Preferred).Prepend(wanted)
            .Where(frames => frames > 0).Distinct();
    }

    /// <summary>What to tell a user who asked for another size.</summary>
    public string Remedy() => Min == Max || Granularity == 0
        ? $"leave the buffer size out to keep {Preferred}, or change it {Remedies.InDriverPanel}"
        : Granularity < 0 ? $"choose {(int.IsPow2(Min) ? "" : $"{Min} times ")}a power of two from {Min} to {Max}"
        : $"choose from {Min} to {Max}{(Granularity > 1 ? $" in steps of {Granularity}" : "")}";
}
