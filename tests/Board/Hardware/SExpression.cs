using System.Globalization;
using System.Text.RegularExpressions;

namespace XorPod.Board.Tests.Hardware;

/// <summary>A list in a KiCad file: its leading word, its other words and its inner lists.</summary>
internal sealed partial class SExpression
{
    private readonly List<string> _words = [];
    private readonly List<SExpression> _lists = [];

    public string this[int index] => _words[index];

    public static SExpression Read(string path)
    {
        var open = new Stack<SExpression>([new SExpression()]);
        foreach (Match token in Token().Matches(File.ReadAllText(path)))
        {
            switch (token.Value)
            {
                case "(":
                    open.Push(new SExpression());
                    break;
                case ")":
                    SExpression closed = open.Pop();
                    open.Peek()._lists.Add(closed);
                    break;
                default:
                    open.Peek()._words.Add(token.Value.Trim('"'));
                    break;
            }
        }

        return open.Single()._lists.Single();
    }

    public IEnumerable<SExpression> All(string head) => _lists.Where(list => list[0] == head);

    public SExpression One(string head) => All(head).Single();

    public string? Property(string name) => All("property").SingleOrDefault(property => property[1] == name)?[2];

    public double Number(int index) => double.Parse(this[index], CultureInfo.InvariantCulture);

    [GeneratedRegex("""[()]|"(?:\\.|[^"\\])*"|[^\s()]+""")]
    private static partial Regex Token();
}
