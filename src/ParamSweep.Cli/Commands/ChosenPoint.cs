using ParamSweep.Input;
using ParamSweep.Results;
using ParamSweep.Studies;
using ParamSweep.Sweeps;

namespace ParamSweep.Cli.Commands;

/// <summary>One point of a sweep file, a built-in model or a result.</summary>
internal sealed class ChosenPoint
{
    private readonly Func<string[], Sweep> load;
    private readonly string[] overrides;

    public ChosenPoint(string source, long? row, string[] overrides, Terminal terminal)
    {
        bool stored = !Models.BuiltInModels.Names.Contains(source)
            && (Directory.Exists(source) || OutputPath.IsParquet(source)
                || (OutputPath.HasFileEnding(source) && OutputPath.IsText(source)));
        ResultReader? reader = stored ? ResultReader.OpenPartial(source, verify: false) : null;
        (load, this.overrides) = (settings => reader?.Sweep(settings) ?? SweepReader.Load(source, settings), overrides);
        Sweep = load(overrides);
        long rows = Sweep.Sampling.RowCount;
        if (reader is not null)
        {
            if (row is null && (reader.IsCopy ? reader.RowCount : reader.Metadata.RowCount) is not 1 and var count)
            {
                throw new InputException($"'{source}' has {count:N0} rows.", "Choose one with --row N.");
            }

            Inputs = Replay.InputsOf(Sweep, reader.Row(row));
        }
        else if (row < 0 || row >= rows)
        {
            throw new InputException($"This sweep has no row {row}.", $"Give --row from 0 to {rows - 1}.");
        }
        else
        {
            Inputs = Sweep.InputsOf(row ?? Sweep.Sampling.MiddleRow);
        }

        string values = string.Join(", ", Sweep.Axes.Select((axis, i) => $"{axis.Column} = {Inputs[i]:g6}"));
        Heading = values.Length > 0 ? $"{Sweep.Name}: {values}" : Sweep.Name;
        if (row is null && reader is null && rows > 1)
        {
            terminal.Error.WriteLine(
                $"note: taking row {Sweep.Sampling.MiddleRow} ({values}). Choose with --row or --set.");
        }
    }

    public Sweep Sweep { get; }

    public double[] Inputs { get; }

    public string Heading { get; }

    /// <summary>The sweep with one more setting, which must not change its axes.</summary>
    public Sweep With(string setting) => load([.. overrides, setting]);
}
