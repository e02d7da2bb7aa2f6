using System.Globalization;

namespace ParamSweep.Expressions;

/// <summary>Takes the symbols, words and numbers of a formula one by one, passing over blanks.</summary>
internal sealed class Scanner(string text, SourceLine? place)
{
    private const int LongestQuote = 120;

    private int position;

    public bool IsAtEnd => Rest.IsEmpty;

    /// <summary>The character that comes next, or 0 at the end.</summary>
    public char Next => IsAtEnd ? '\0' : text[position];

    /// <summary>What has not been taken yet.</summary>
    public ReadOnlySpan<char> Rest
    {
        get
        {
            Skip(char.IsWhiteSpace);
            return text.AsSpan(position);
        }
    }

    public static bool IsNameCharacter(char c) => char.IsLetterOrDigit(c) || c == '_';

    public bool Takes(string symbol)
    {
        bool found = Rest.StartsWith(symbol);
        position += found ? symbol.Length : 0;
        return found;
    }

    /// <summary>Takes a word, unless it is only the beginning of a longer name.</summary>
    public bool TakesWord(string word) => Rest.StartsWith(word) && !IsNameCharacter(Ahead(word.Length)) && Takes(word);

    /// <summary>Takes a module's name and its dot, as in np.exp, but not the np of np.*x.</summary>
    public bool TakesModule(string module) =>
        Rest.StartsWith(module) && char.IsLetter(Ahead(module.Length + 1)) && Takes($"{module}.");

    /// <summary>The name that comes next, which is empty if something else does.</summary>
    public string Name()
    {
        Skip(char.IsWhiteSpace);
        int start = position;
        Skip(IsNameCharacter);
        return text[start..position];
    }

    /// <summary>The text between the quotation mark that comes next and its partner, with both marks.</summary>
    public string Quoted()
    {
        int length = Rest[1..].IndexOf(Next) + 2;
        if (length < 2)
        {
            throw Fault("A quotation is not closed", $"End it with {Next}.");
        }

        position += length;
        return text[(position - length)..position];
    }

    public double Number()
    {
        Skip(char.IsWhiteSpace);
        int start = position;
        Skip(c => char.IsAsciiDigit(c) || c == '.');

        // The second dot of 1.5.*x belongs to the operator.
        if (text.AsSpan(start..position).Count('.') == 2 && Ahead(-1) == '.' && Ahead(0) is '*' or '/' or '^')
        {
            position--;
        }

        if (Ahead(0) is 'e' or 'E')
        {
            position++;
            position += Ahead(0) is '+' or '-' ? 1 : 0;
            Skip(char.IsAsciiDigit);
        }

        return double.TryParse(text.AsSpan(start..position), CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : throw Fault(
                $"'{text[start..position]}' is not a number", "Write numbers as 2, 0.5 or 1e-3, and products with *.");
    }

    public InputException Fault(string cause, string remedy)
    {
        string quote = text.Length > LongestQuote ? $"{text[..LongestQuote]}..." : text;
        return new InputException($"{cause} at character {position + 1} of \"{quote}\".", remedy, place);
    }

    private char Ahead(int offset) => position + offset < text.Length ? text[position + offset] : '\0';

    private void Skip(Func<char, bool> wanted)
    {
        while (position < text.Length && wanted(text[position]))
        {
            position++;
        }
    }
}
