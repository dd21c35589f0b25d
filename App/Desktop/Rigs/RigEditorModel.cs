using CommunityToolkit.Mvvm.ComponentModel;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Desktop.Shell;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Rigs.Import;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Desktop.Rigs;

/// <summary>A rig being typed. Every keystroke checks it again; the picture stays that of the last valid one.</summary>
internal sealed partial class RigEditorModel : ObservableObject
{
    private readonly IFileDialogs _dialogs;
    private readonly NoticeBoard _notices;

    /// <summary>Supplies what the editor has no field for, such as the calibration.</summary>
    private RigDocument _source;

    private (string Name, Boundary Boundary, double MaxGainDb, Mounting Mounting) _fields;
    private TableForm _form = new(false, LengthUnit.Centimetres);
    private bool _isFromElsewhere;

    public RigEditorModel(RigDocument rig, IFileDialogs dialogs, NoticeBoard notices)
    {
        (_source, _dialogs, _notices, Report) = (rig, dialogs, notices, new RigReport(rig));
        Import = new RigImportModel(dialogs, notices, Replace);
        Presets = Picker.Of<RigDocument?>(
            () => null,
            preset => Replace(preset!),
            () => RigLibrary.Presets.Select(preset => (preset.Document.Geometry.Name, (RigDocument?)preset.Document)));
        Body = Picker.Of(
            () => _fields.Boundary,
            boundary => Edit(_fields with { Boundary = boundary }),
            () => [("Open frame", Boundary.Open), ("Rigid sphere", Boundary.Rigid)]);
        Mount = Picker.Of(
            () => _fields.Mounting,
            mounting => Edit(_fields with { Mounting = mounting }),
            () => Mounting.Named.Select(named => named.Mounting).Union([_source.Mounting])
                .Select(mounting => (char.ToUpperInvariant($"{mounting}"[0]) + $"{mounting}"[1..], mounting)));
        Coordinates = Picker.Of(
            () => _form.IsSpherical,
            spherical => Reform(_form with { IsSpherical = spherical }),
            () => [("x, y, z", false), ("Angles", true)]);
        Unit = Picker.Of(
            () => _form.Unit,
            unit => Reform(_form with { Unit = unit }),
            () => new[] { LengthUnit.Millimetres, LengthUnit.Centimetres, LengthUnit.Metres }
                .Select(u => (u.Symbol(), u)));
        Load(rig);
    }

    public RigImportModel Import { get; }

    public Picker Presets { get; }

    public Picker Body { get; }

    public Picker Mount { get; }

    public Picker Coordinates { get; }

    public Picker Unit { get; }

    public IReadOnlyList<MicrophoneRow> Rows { get; private set; } = [];

    public IEnumerable<int?> Origins => Rows.Select(row => row.Origin);

    public bool CanAdd => Rows.Count < Rig.MaxMicrophones;

    public IReadOnlyList<string> Headings => _form.Headings;

    public RigReport Report { get; private set; }

    public RigAnalysis? Analysis { get; private set; }

    public IReadOnlyList<string> Warnings => [.. _source.Warnings, .. Report.Warnings];

    /// <summary>Why the table is not a rig at present.</summary>
    public string? Problem { get; private set; }

    /// <summary>Null while there is a <see cref="Problem"/>.</summary>
    public RigDocument? Document => Problem is null ? Report.Document : null;

    public bool IsEdited { get; private set; }

    public string? Name
    {
        get => _fields.Name;
        set => Edit(_fields with { Name = value ?? "" });
    }

    public double MaxGainDb
    {
        get => _fields.MaxGainDb;
        set => Edit(_fields with { MaxGainDb = value == MaxGainDb ? value : Math.Round(value) });
    }

    public void Load(RigDocument rig)
    {
        (_source, _isFromElsewhere) = (rig, false);
        _fields = (rig.Geometry.Name, rig.Geometry.Boundary, rig.Geometry.MaxGainDb, rig.Mounting);
        Fill(rig.Geometry.Microphones.Select((position, index) =>
            new MicrophoneRow(_form, OnRowEdited) { Origin = index }.Show(position, _form)));
        Check(edited: false);
    }

    /// <summary>Takes on a change of the running rig, such as a new trim, without losing what has been typed.</summary>
    public void Follow(RigDocument rig)
    {
        if (!IsEdited)
        {
            Load(rig);
        }
        else if (!_isFromElsewhere)
        {
            _source = rig;
            Check(edited: true);
        }
    }

    private void Replace(RigDocument rig)
    {
        Load(rig);
        _isFromElsewhere = true;
        Check(edited: true);
    }

    private void Edit((string, Boundary, double, Mounting) fields)
    {
        if (fields != _fields)
        {
            _fields = fields;
            Check(edited: true);
        }
    }

    private void Fill(IEnumerable<MicrophoneRow> rows)
    {
        Rows = [.. rows];
        foreach ((int index, MicrophoneRow row) in Rows.Index())
        {
            row.Number = index + 1;
        }
    }

    private void Reform(TableForm form) => _notices.Guard(() =>
    {
        Position[] positions = [.. Rows.Select(row => row.Read())];
        _form = form;
        Fill(Rows.Zip(positions, (row, position) => row.Show(position, form)));
        OnPropertyChanged(string.Empty);
    });

    private void OnRowEdited() => Check(edited: true);

    private void Check(bool edited)
    {
        try
        {
            Report = new RigReport(_source with
            {
                Geometry = new Rig(_fields.Name, _fields.Boundary, Rows.Select(row => row.Read()), _fields.MaxGainDb),
                Mounting = _fields.Mounting,
                Inputs = [.. Origins.Select(origin => _source.Inputs.ElementAtOrDefault(origin ?? -1) ?? new())],
                Warnings = [],
            });
            (Analysis, Problem) = (new RigAnalysis(Report.Document.Rig), null);
        }
        catch (InvalidInputException failure)
        {
            Problem = failure.Message;
        }

        IsEdited = edited;
        Body.Refresh();
        Mount.Refresh();
        OnPropertyChanged(string.Empty);
    }

    [RelayCommand]
    private void Add()
    {
        Fill(Rows.Append(new MicrophoneRow(_form, OnRowEdited)));
        Check(edited: true);
    }

    [RelayCommand]
    private void Remove(MicrophoneRow row)
    {
        Fill(Rows.Except([row]));
        Check(edited: true);
    }

    [RelayCommand]
    private async Task SaveAsync()
    {
        if (Document is { } rig && await _dialogs.SaveAsync("Save the rig", "rig.json") is { } path
            && _notices.Guard(() => OutputFile.WriteText(path, RigFile.ToText(rig), force: true)))
        {
            _notices.Tell($"Saved {path}.");
        }
    }
}
