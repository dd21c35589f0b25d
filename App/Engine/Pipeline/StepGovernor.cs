namespace RealtimeEncoder.Engine.Pipeline;

/// <summary>
/// Tells lasting overload from a stall. It counts only the frames that the network worked on: a stall makes one of
/// those late, however long it is, and overload makes many.
/// </summary>
internal sealed class StepGovernor
{
    /// <summary>About a second of frames.</summary>
    private const int WindowFrames = 60;

    private const int MostLateFrames = WindowFrames / 5;

    private int _frames;
    private int _lateFrames;

    /// <summary>True at the end of each window in which the network did not keep up.</summary>
    public bool IsOverloadedAfter(bool frameWasLate)
    {
        _lateFrames += frameWasLate ? 1 : 0;
        if (++_frames < WindowFrames)
        {
            return false;
        }

        bool overloaded = _lateFrames > MostLateFrames;
        _frames = _lateFrames = 0;
        return overloaded;
    }
}
