using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>
/// Lowers the sampler's steps under lasting overload, and gives them back once there is room. It counts only the
/// frames that the network worked on: a stall makes one of those late, however long it is, and overload makes many.
/// </summary>
/// <param name="counts">The numbers of steps that the model has, in rising order.</param>
internal sealed class StepGovernor(IReadOnlyList<int> counts, int askedSteps)
{
    /// <summary>About a second of frames.</summary>
    public const int WindowFrames = 60;

    private const int MostLateFrames = WindowFrames / 5;

    /// <summary>More steps are tried only if they would take less than this share of real time.</summary>
    private const double RoomyLoad = 0.8;

    /// <summary>The wait for more steps doubles with every try, so that the sound does not go to and fro.</summary>
    private const int FirstWaitWindows = 10, LongestWaitWindows = 320;

    private volatile int _asked = askedSteps;
    private volatile int _limit = int.MaxValue;
    private volatile bool _isOverloaded;

    // The inference thread's own.
    private int _frames;
    private int _lateFrames;
    private double _loadSum;
    private int _roomyWindows;
    private int _waitWindows = FirstWaitWindows;

    /// <summary>Control thread. What the user wants; another number than before takes effect at once.</summary>
    public int AskedSteps
    {
        get => _asked;
        set
        {
            if (!counts.Contains(value))
            {
                throw new InvalidInputException(
                    $"The model cannot run {value} steps; choose from {string.Join(", ", counts)}.");
            }

            if (value != _asked)
            {
                (_limit, _asked) = (int.MaxValue, value);
            }
        }
    }

    /// <summary>Any thread. The steps to run.</summary>
    public int Steps => Math.Min(_asked, _limit);

    /// <summary>Any thread. Whether the network failed to keep up in the last window, at its fewest steps.</summary>
    public bool IsOverloaded => _isOverloaded;

    /// <summary>Inference thread, after each frame that the network worked on.</summary>
    /// <param name="load">The time that it took, as a share of a hop.</param>
    public void Count(bool wasLate, double load)
    {
        _lateFrames += wasLate ? 1 : 0;
        _loadSum += load;
        if (++_frames == WindowFrames)
        {
            Judge();
            (_frames, _lateFrames, _loadSum) = (0, 0, 0);
        }
    }

    private void Judge()
    {
        int steps = Steps, fewer = steps, more = steps;
        for (int index = 1; index < counts.Count; index++)
        {
            fewer = counts[index] == steps ? counts[index - 1] : fewer;
            more = counts[index - 1] == steps ? counts[index] : more;
        }

        // Part of a frame's work is the same at any steps, so this load is on the safe side.
        bool hasRoom = steps < _asked && _lateFrames == 0 && _loadSum / WindowFrames * more / steps < RoomyLoad;
        _roomyWindows = hasRoom ? _roomyWindows + 1 : 0;
        _isOverloaded = _lateFrames > MostLateFrames && fewer == steps;
        if (_lateFrames > MostLateFrames)
        {
            _limit = fewer;
        }
        else if (_roomyWindows >= _waitWindows)
        {
            (_limit, _roomyWindows, _waitWindows) = (more, 0, Math.Min(2 * _waitWindows, LongestWaitWindows));
        }
    }
}
