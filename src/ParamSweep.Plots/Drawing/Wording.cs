using ParamSweep.Plots.Reduction;
using ParamSweep.Results;
using ParamSweep.Sweeps;

namespace ParamSweep.Plots.Drawing;

/// <summary>The words that a picture has for columns and their values: the user's labels, or else plain ones.</summary>
internal sealed class Wording(PlotRequest request)
{
    /// <summary>The endings of a state's columns, and what goes after the state's label for each.</summary>
    private static readonly (string Ending, string Words)[] Summaries =
    [
        ("_initial", "at the start"), ("_final", "at the end"), ("_min", "least"), ("_max", "greatest"),
        ("_mean", "mean"), ("_amplitude", "amplitude"), ("_sd", "standard deviation"), ("_equilibrium", "equilibrium"),
    ];

    public static Wording Plain { get; } = new(new PlotRequest());

    /// <summary>What it means that a column is null.</summary>
    public static string Null(Column column) => column.Name switch
    {
        "first_extinct" or "extinction_time" => "none dies out",
        "period" or "peaks_per_period" or [.., '_', 'l', 'a', 'g'] => "no cycle",
        "stability" or "equilibrium_type" or "eigenvalue_real" or "eigenvalue_imag" => "no equilibrium found",
        var name when name.EndsWith("_equilibrium", StringComparison.Ordinal) => "no equilibrium found",
        var name when name.EndsWith("_time", StringComparison.Ordinal) => "never",
        _ => "no value",
    };

    /// <summary>A column's, a state's or a category's label, or else its name.</summary>
    public string Of(string name)
    {
        if (request.Labels.TryGetValue(name, out string? label))
        {
            return label;
        }

        foreach ((string ending, string words) in Summaries)
        {
            if (name.EndsWith(ending, StringComparison.Ordinal)
                && request.Labels.TryGetValue(name[..^ending.Length], out string? state))
            {
                return $"{state}, {words}";
            }
        }

        return name;
    }

    /// <summary>What heads the key to a column, or to the share of rows in which it is true.</summary>
    public string Subject(Column column, bool isShare) => column.Name switch
    {
        var name when request.Labels.ContainsKey(name) => Of(name),
        "extinct" => isShare ? "chance of extinction" : "extinction",
        var name when isShare => $"share of rows with {name}",
        "first_extinct" => "first to die out",
        var name => Of(name),
    };

    /// <param name="states">How many states the model has.</param>
    public string Category(Column column, int position, int states)
    {
        if (column.Type != ColumnType.Flag)
        {
            string name = column.Categories[position];
            return SurvivingColumn.Is(column) && !request.Labels.ContainsKey(name)
                ? string.Join('+', name.Split('+').Select(Of))
                : Of(name);
        }

        string[] words = (column.Name, states) switch
        {
            ("extinct", 1) => ["persists", "dies out"],
            ("extinct", _) => ["coexist", "one or more dies out"],
            _ => ["no", "yes"],
        };
        return request.Labels.GetValueOrDefault(column.Categories[position], words[position]);
    }

    public string Of(ContourLevel contour)
    {
        string plain = $"{contour.Column} = {contour.Value:g6}";
        return request.Labels.GetValueOrDefault(plain, $"{Of(contour.Column)} = {contour.Value:g6}");
    }

    /// <summary>A facet's heading; empty if it is the only one.</summary>
    public string Of(Facet facet) => facet.Slice switch
    {
        null => "",
        var slice when slice.Low == slice.High => $"{Of(slice.Column.Name)} = {slice.Low:g4}",
        var slice => $"{Of(slice.Column.Name)} from {slice.Low:g3} to {slice.High:g3}",
    };
}
