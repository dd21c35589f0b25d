using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Compute;
using Riok.Mapperly.Abstractions;

namespace RealtimeEncoder.Engine.Recording;

/// <summary>The engine's choices as takes and settings spell them. A word may be added, and none may change.</summary>
[Mapper(
    EnabledConversions = MappingConversionType.None,
    IncludedMembers = MemberVisibility.Public | MemberVisibility.Accessible)]
public static partial class StoredWords
{
    public static Vocabulary<AmbisonicOrder> Orders { get; } = new(
        "order", ("first", AmbisonicOrder.First), ("second", AmbisonicOrder.Second), ("third", AmbisonicOrder.Third));

    public static Vocabulary<SampleFormat> SampleFormats { get; } = new(
        "$.format",
        ("float32", SampleFormat.Float32),
        ("float64", SampleFormat.Float64),
        ("pcm8", SampleFormat.Pcm8),
        ("pcm16", SampleFormat.Pcm16),
        ("pcm24", SampleFormat.Pcm24),
        ("pcm32", SampleFormat.Pcm32));

    public static Vocabulary<EncoderKind> EncoderKinds { get; } = new(
        "$.encoder.kind",
        ("neural", EncoderKind.Neural),
        ("linear", EncoderKind.Linear),
        ("gashp", EncoderKind.Gashp),
        ("direct", EncoderKind.Direct));

    public static Vocabulary<ComputeChoice> ComputeChoices { get; } = new(
        "$.encoder.compute",
        ("auto", ComputeChoice.Auto),
        ("cpu", ComputeChoice.Cpu),
        ("webGpu", ComputeChoice.WebGpu),
        ("cuda", ComputeChoice.Cuda),
        ("directML", ComputeChoice.DirectML));

    [MapNestedProperties(nameof(EncoderSettings.Options))]
    public static partial StoredEncoder<int> StoreInTake(EncoderSettings encoder);

    [MapNestedProperties(nameof(EncoderSettings.Options))]
    public static partial StoredEncoder<string?> StoreInSettings(EncoderSettings encoder);

    [MapPropertyFromSource(nameof(EncoderSettings.Options))]
    [MapperRequiredMapping(RequiredMappingStrategy.Target)]
    public static partial EncoderSettings Restore(StoredEncoder<int> encoder);

    [MapPropertyFromSource(nameof(EncoderSettings.Options))]
    [MapperRequiredMapping(RequiredMappingStrategy.Target)]
    public static partial EncoderSettings Restore(StoredEncoder<string?> encoder);

    public static string Store(SampleFormat format) => SampleFormats[format];

    public static SampleFormat RestoreFormat(string word) => SampleFormats.Read(word);

    [MapperRequiredMapping(RequiredMappingStrategy.Target)]
    private static partial NeuralOptions RestoreOptions(StoredEncoder<int> encoder);

    [MapperRequiredMapping(RequiredMappingStrategy.Target)]
    private static partial NeuralOptions RestoreOptions(StoredEncoder<string?> encoder);

    private static string Store(EncoderKind kind) => EncoderKinds[kind];

    private static EncoderKind RestoreKind(string word) => EncoderKinds.Read(word);

    private static string Store(ComputeChoice compute) => ComputeChoices[compute];

    private static ComputeChoice RestoreCompute(string word) => ComputeChoices.Read(word);

    private static int StoreAsNumber(AmbisonicOrder order) => (int)order;

    private static AmbisonicOrder RestoreOrder(int number) => (AmbisonicOrder)(number is 1 or 3 ? number : 2);

    private static string StoreAsWord(AmbisonicOrder order) => Orders[order];

    private static AmbisonicOrder RestoreOrder(string? word) => Orders.Read(word ?? "second");
}
