using System.Numerics;
using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Calibration;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using static RealtimeEncoder.Tests.RoomSound;

namespace RealtimeEncoder.Tests.Calibration;

public class CalibratorTests(ITestOutputHelper log)
{
    private static readonly double[] GainsDb = [2.1, -1.4, 0, -3, 0.6];
    private static readonly Rig Irregular = SampleRigs.Irregular;

    private static AudioBuffer Good => Around(Irregular).Microphones;

    [Theory]
    [InlineData("Tetrahedron", 6, 0.2)]
    [InlineData("Irregular", 6, 0.2)]
    [InlineData("Ring", 6, 0.2)]
    [InlineData("Sphere", 6, 0.2)]
    [InlineData("Irregular", 1, 0.4)]
    public void GainsAreRecoveredAndNothingElseIsChanged(string name, int places, double limitDb)
    {
        Rig rig = SampleRigs.Named(name);
        AudioBuffer heard = Around(rig, places).Microphones.Through(GainsDb.Select(db => new InputCorrection(db)));

        CalibrationResult result = Calibrator.Calibrate(rig, heard, SampleRate);

        double worstDb = result.Inputs.Zip(GainsDb, (input, db) => Math.Abs(input.Correction.TrimDb + db)).Max();
        log.WriteLine($"{name}, {places} places: worst gain error {worstDb:0.00} dB");
        Assert.InRange(worstDb, 0, limitDb);
        Assert.Equal([0, 1, 2, 3, 4], result.Inputs.Select(input => input.Microphone));
        Assert.All(result.Inputs, input => Assert.False(input.IsDead || input.Correction.Inverted));
        Assert.All(result.Inputs.SelectMany(input => input.Correction.ResponseDb), db => Assert.InRange(db, -0.3, 0.3));
        Assert.Null(result.ApparentScale);
    }

    [Theory]
    [InlineData("Tetrahedron")]
    [InlineData("Irregular")]
    [InlineData("Ring")]
    [InlineData("Sphere")]
    public void MismatchedRigIsLiftedToWithinHalfADecibelOfAPerfectOne(string name)
    {
        Rig rig = SampleRigs.Named(name);
        SceneRecording perfect = Around(rig);
        AudioBuffer heard =
            perfect.Microphones.Through(GainsDb.Select((db, input) => new InputCorrection(db, input == 2)));
        RollOff(heard[1], hz: 35);
        Dull(heard[3]);

        AudioBuffer mended =
            heard.Through(Calibrator.Calibrate(rig, heard, SampleRate).Inputs.Select(i => i.Correction));

        var layout = new StftLayout(SampleRate);
        double[] scoresDb = [.. new[] { perfect.Microphones, heard, mended }.Select(microphones =>
            SiSdr.Db(perfect.Ambisonics, new LinearEncoder(rig, layout, false).Encode(layout, microphones), 9))];
        log.WriteLine($"{name}: loss {scoresDb[0] - scoresDb[1]:0.00} dB, calibrated {scoresDb[0] - scoresDb[2]:0.00}");
        Assert.InRange(scoresDb[0] - scoresDb[1], 3, 100);
        Assert.InRange(scoresDb[0] - scoresDb[2], -0.5, 0.5);
    }

    [Fact]
    public void OnlyTheDullCapsuleIsEqualisedAndByItsLoss()
    {
        AudioBuffer heard = Good.Copy(.., ..);
        Dull(heard[3]);

        IReadOnlyList<InputCalibration> inputs = Calibrator.Calibrate(Irregular, heard, SampleRate).Inputs;

        InputCorrection dull = inputs[3].Correction;
        Assert.All(Enumerable.Range(3, 5), band =>
        {
            Complex delay = Complex.FromPolarCoordinates(1, -2 * Math.PI * 31.25 * (1 << band) / SampleRate);
            double lossDb = -20 * Math.Log10((0.6 + (0.2 / (1 - (0.5 * delay)))).Magnitude);
            Assert.Equal(lossDb, dull.TrimDb + dull.ResponseDb[band], 0.7);
        });
        Assert.Single(inputs, input => input.Correction.ResponseDb.Count > 0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1, 4)]
    public void ReversedInputsAreTheMinority(params int[] reversed)
    {
        AudioBuffer heard =
            Good.Through(Enumerable.Range(0, 5).Select(i => new InputCorrection(0, reversed.Contains(i))));
        CalibrationResult result = Calibrator.Calibrate(Irregular, heard, SampleRate);
        Assert.Equal(reversed, Enumerable.Range(0, 5).Where(input => result.Inputs[input].Correction.Inverted));
    }

    [Theory]
    [InlineData("Irregular", 0, 3, 2, 1, 4)]
    [InlineData("Irregular", 1, 2, 0, 3, 4)]
    [InlineData("Tetrahedron", 0, 4, 2, 3, 1)]
    public void SwappedCablesAreTracedToTheirMicrophones(string name, params int[] wiring)
    {
        Rig rig = SampleRigs.Named(name);
        CalibrationResult result = Calibrator.Calibrate(rig, Around(rig).Microphones.Rewired(wiring), SampleRate);
        Assert.Equal(wiring, result.Inputs.Select(input => input.Microphone));
    }

    [Fact]
    public void SwapThatOnlyMirrorsTheRigIsNotGuessedAt()
    {
        Rig rig = SampleRigs.Tetrahedron;
        CalibrationResult result =
            Calibrator.Calibrate(rig, Around(rig).Microphones.Rewired(1, 0, 2, 3, 4), SampleRate);
        Assert.Equal([0, 1, 2, 3, 4], result.Inputs.Select(input => input.Microphone));
        Assert.Equal([0, 1, 2, 3], result.Doubtful);
    }

    [Fact]
    public void MirrorImageOfARingOfEightIsNotRuledOut()
    {
        var ring = new Rig(
            "Ring", Boundary.Open, Enumerable.Range(0, 8).Select(at => Direction.FromDegrees(45 * at, 0).At(0.07)));
        BandCovariance[] diffuse = [.. Enumerable.Range(1, 12).Select(band => 400.0 * band)
            .Select(hz => new BandCovariance(hz, 100, new Steering(ring, hz).DiffuseCovariance()))];

        var check = new LayoutCheck(ring, diffuse);

        Assert.Equal(Enumerable.Range(0, 8), check.InputAt);
        Assert.Equal(Enumerable.Range(0, 8), check.Doubtful);
    }

    [Theory]
    [InlineData("A-format", 0.5)]
    [InlineData("Headworn", 0.4)]
    [InlineData("Measured Headworn", 0.4)]
    public void PatternsAndAHeadAreNotTakenForMismatch(string name, double limitDb)
    {
        Rig rig = SampleRigs.Named(name);
        double[] gainsDb = [.. GainsDb.Take(rig.Microphones.Length)];
        AudioBuffer heard = Around(SampleRigs.Named(name.Split(' ')[^1])).Microphones
            .Through(gainsDb.Select((db, input) => new InputCorrection(db, input == 1)));

        IReadOnlyList<InputCalibration> inputs = Calibrator.Calibrate(rig, heard, SampleRate).Inputs;

        double[] levelsDb = [.. inputs.Zip(gainsDb, (input, db) => input.Correction.TrimDb + db)];
        log.WriteLine($"{name}: worst gain error {levelsDb.Max(db => Math.Abs(db - levelsDb.Average())):0.00} dB");
        Assert.All(levelsDb, db => Assert.Equal(levelsDb.Average(), db, limitDb));
        Assert.Equal(inputs.Select((_, input) => (input, input == 1)),
            inputs.Select(i => (i.Microphone, i.Correction.Inverted)));
        Assert.All(inputs.SelectMany(input => input.Correction.ResponseDb), db => Assert.InRange(db, -1, 1));
    }

    [Fact]
    public void NoisyCapsuleIsNamedAndNothingIsEqualisedAboveTheSound()
    {
        const int Rate = 3 * SampleRate;
        AudioBuffer dull = Good.Copy(.., ..(8 * SampleRate));
        Dull(dull[1]);
        AudioBuffer heard = Resampler.Convert(dull, SampleRate, Rate),
            hiss = Signals.Noise(5, heard.Length, 3, 1e-4);
        TensorPrimitives.Multiply(hiss[3], 7.08f, hiss[3]);
        TensorPrimitives.Add(heard.All, hiss.All, heard.All);

        IReadOnlyList<InputCalibration> inputs = Calibrator.Calibrate(Irregular, heard, Rate).Inputs;

        Assert.Equal([0, 0, 0, 17, 0], inputs.Select(input => input.ExcessNoiseDb), (a, b) => Math.Abs(a - b) < 1.5);
        Assert.Equal([1], Enumerable.Range(0, 5).Where(input => inputs[input].Correction.ResponseDb.Count > 0));
        Assert.Equal(0, inputs[1].Correction.ResponseDb[^1]);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(2)]
    public void RadiusTakenForADiameterIsNoticed(double scale)
    {
        var described = new Rig("Wrong", Boundary.Open, Irregular.Microphones.Select(place => place * (1 / scale)));
        Assert.Equal(scale, Calibrator.Calibrate(described, Good, SampleRate).ApparentScale);
    }

    [Theory]
    [InlineData("Silent")]
    [InlineData("Intermittent")]
    [InlineData("Unrelated")]
    [InlineData("Duplicate")]
    public void DeadInputIsNamedAndTheOthersAreStillChecked(string fault)
    {
        AudioBuffer heard = Good.Through([new(), new(), new(), new(), new(0, Inverted: true)]);
        (fault switch
        {
            "Silent" => Signals.Noise(1, heard.Length, deviation: 1e-5)[0],
            "Intermittent" => new float[4 * SampleRate],
            "Unrelated" => Signals.Noise(1, heard.Length, seed: 9, deviation: 0.05)[0],
            _ => heard[0],
        }).CopyTo(heard[2]);

        IReadOnlyList<InputCalibration> inputs = Calibrator.Calibrate(Irregular, heard, SampleRate).Inputs;

        Assert.Equal(["None", "None", fault, "None", "None"], inputs.Select(input => $"{input.Fault}"));
        Assert.True(inputs[4].Correction.Inverted);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)] // A floating-point file, with gain after the converter that clipped.
    public void ClippedAndBrokenSamplesDoNotBiasTheGains(float clipLevel)
    {
        AudioBuffer heard = Good.Copy(.., ..);
        heard[1][..SampleRate].Fill(clipLevel);
        heard[2][3 * SampleRate] = float.NaN;

        CalibrationResult result = Calibrator.Calibrate(Irregular, heard, SampleRate);

        Assert.Equal(1.0 / 12, result.ClippedShare, 0.01);
        Assert.All(result.Inputs, input => Assert.InRange(input.Correction.TrimDb, -0.2, 0.2));
    }

    [Fact]
    public void FloatsThatHoldUnscaledIntegersAreNotTakenForClipped()
    {
        AudioBuffer heard = Good.Copy(.., ..(2 * SampleRate));
        TensorPrimitives.Multiply(heard.All, 300, heard.All);
        TensorPrimitives.Round(heard.All, heard.All);

        var sound = new CovarianceEstimator(Irregular, RereadableSignal.Of(heard), [0, 1, 2, 3, 4], SampleRate);

        // Equal neighbours are common here, so the frames round each input's highest peak may be lost.
        Assert.InRange(sound.ClippedShare, 0, 0.2);
    }

    [Theory]
    [InlineData(6, 0, "All inputs are silent")]
    [InlineData(6, 0.01, "too little sound in common")]
    [InlineData(2, 0.01, "at least 5 s")]
    public void RecordingWithoutRoomSoundIsRefused(int seconds, double hiss, string cause)
    {
        AudioBuffer heard = Signals.Noise(5, seconds * SampleRate, deviation: hiss);
        Assert.Contains(
            cause,
            Assert.Throws<InvalidInputException>(() => Calibrator.Calibrate(Irregular, heard, SampleRate)).Message);
    }

    /// <summary>A coupling capacitor that is too small.</summary>
    private static void RollOff(Span<float> samples, double hz)
    {
        (double pole, double input, double output) = (Math.Exp(-2 * Math.PI * hz / SampleRate), 0, 0);
        foreach (ref float sample in samples)
        {
            (output, input) = (pole * (output + sample - input), sample);
            sample = (float)output;
        }
    }

    /// <summary>0.6 + 0.2 / (1 − 0.5·z⁻¹): nearly 3 dB less treble.</summary>
    private static void Dull(Span<float> samples)
    {
        float lowPassed = 0;
        foreach (ref float sample in samples)
        {
            lowPassed = sample + (0.5f * lowPassed);
            sample = (0.6f * sample) + (0.2f * lowPassed);
        }
    }
}
