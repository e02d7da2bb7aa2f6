using ParamSweep.Expressions;

namespace ParamSweep.Results;

/// <summary>Gives the names and quoted texts in a formula their meaning among a result's columns.</summary>
internal sealed class ColumnFormulaReader(IReadOnlyList<Column> columns, SourceLine? place)
{
    /// <summary>The leaves that stand for quoted texts and for columns of categories, until they are paired.</summary>
    private readonly Dictionary<Expr, string> texts = [];
    private readonly Dictionary<Expr, Column> categories = [];

    /// <summary>What each input of the formula stands for.</summary>
    public List<FormulaInput> Inputs { get; } = [];

    public static InputException NotNumbers(Column column, SourceLine? place) => new(
        $"'{column.Name}' holds categories, not numbers.",
        $"Compare it with one in quotes, as in {column.Name} == \"{(column.Labels is [var one, ..] ? one : "a")}\".",
        place);

    public Expr Read(string text)
    {
        Expr parsed = ExpressionParser.ParseWithQuotes(text, place, Resolve, name => Find(name) is not null);
        Expr formula = Expr.Fold<Expr>([parsed], PairCategories)[0];
        RefuseUnpaired(formula);
        return Inputs.Count > 0
            ? formula
            : throw new InputException($"'{text}' uses no column.", Remedy(""), place);
    }

    private Column? Find(string name) => columns.FirstOrDefault(column => column.Name == name);

    private string Remedy(string name) => Suggestion.Remedy(name, columns.Select(column => column.Name), 200);

    private Expr Resolve(string word)
    {
        if (word[0] is '"' or '\'')
        {
            Expr quoted = Expr.State(0);
            texts[quoted] = word[1..^1];
            return quoted;
        }

        string name = word.Trim('`');
        Column? column = Find(name);
        if (column is { Type: ColumnType.Label or ColumnType.Text })
        {
            Expr category = Expr.State(0);
            categories[category] = column;
            return category;
        }

        return name switch
        {
            _ when column is not null => Add(new FormulaInput(column)),
            "true" or "True" or "TRUE" => 1,
            "false" or "False" or "FALSE" => 0,
            "pi" or "π" => Math.PI,
            _ when columns.Any(known => known.Labels.Contains(name)) => throw new InputException(
                $"The result has no column '{name}'.", $"Put a category in quotes: \"{name}\".", place),
            _ => throw new InputException($"The result has no column '{name}'.", Remedy(name), place),
        };
    }

    private Expr Add(FormulaInput input)
    {
        Inputs.Add(input);
        return Expr.Input(Inputs.Count - 1);
    }

    /// <summary>Makes one input of each comparison between a column of categories and a text.</summary>
    private Expr PairCategories(Expr node, Expr[] operands)
    {
        if (node.Operation is Operation.Equal or Operation.NotEqual
            && Array.Find(operands, categories.ContainsKey) is { } category
            && Array.Find(operands, texts.ContainsKey) is { } text)
        {
            Expr isSame = Test(categories[category], texts[text]);
            return node.Operation == Operation.Equal ? isSame : Logic.Not(isSame);
        }

        Array.ForEach(operands, RefuseUnpaired);
        return node.With(operands);
    }

    private Expr Test(Column column, string text) => column.Type == ColumnType.Text || column.Labels.Contains(text)
        ? Add(new FormulaInput(column, text))
        : throw new InputException($"{column.Name} is never '{text}'.", Suggestion.Remedy(text, column.Labels), place);

    private void RefuseUnpaired(Expr node)
    {
        if (categories.TryGetValue(node, out Column? column))
        {
            throw NotNumbers(column, place);
        }

        if (texts.TryGetValue(node, out string? text))
        {
            throw new InputException(
                $"The text \"{text}\" is not compared with a column of categories.",
                "Write regime == \"steady\". Numbers, true and false take no quotes.", place);
        }
    }
}
