using System.Text;
using XorPod.Cli.Tests.Fitting;

namespace XorPod.Cli.Tests.Files;

/// <summary>A damaged file gives a result or a refusal that is the tool's own. XORPOD_FUZZ_ROUNDS makes a longer run.</summary>
public sealed class ReaderFuzzTests : FitTest
{
    private const string Lifetime = "analyze lifetime raid:1x3+1 --trace @input";

    private static readonly int Rounds = int.TryParse(Environment.GetEnvironmentVariable("XORPOD_FUZZ_ROUNDS"), out int rounds)
        ? rounds
        : 100;

    private static readonly string[] Pieces =
    [
        "", "0", "1", "-1", "1e99", "1e-99", "99999999999", "NaN", "Inf", "5+", ">", "\"", ",", ";", "|", "#", "é",
        "Total", "B Total", "Average", "(s)", "(1000 h)", "days", "failed", "replaced", "rebuilt", "sda",
        "2024-02-30", "0001-01-01", "9999-12-31", "1/2/24", "23:59",
    ];

    [Theory]
    [InlineData("lot,hours,failed,qty|a,120,1,1|a,260,1,2|a Total,380,2,3|b,700,0,9", "fit @input " + Usual + " --covariates lot --at 1y")]
    [InlineData("from,hours,by,n|0,0,50,2|5,50,90,3|20,90,200,4|10,200,,9",
        "fit @input --time hours --failed-by by --entry from --count n")]
    [InlineData("id,hours,failed|a,5,0|b,40,0|c,9,0|a,30,1|b,70,1|c,95,0", "fit @input " + Usual + " --id id")]
    [InlineData("in,out,by|2024-01-01,2024-02-01,2024-03-01|2024-01-01,,2024-01-20|2024-01-01,2024-06-01,",
        "fit @input --start in --end out --failed-by by")]
    [InlineData("date,time,host,disk,event|2024-01-01,08:00,a,sda,failed|2024-01-03,09:00,a,sda,replaced|2024-01-02,10:00,b,sdb,failed",
        Lifetime)]
    [InlineData("hours,date,slot,replaced,downtime|0,2024-01-01,0,30,|24,2024-01-02,1,,5", Lifetime)]
    public void Damaged_tables_never_crash(string lines, string command)
    {
        var random = new Random(lines.Length);
        Survives(command, () =>
        {
            string damaged = Enumerable.Range(0, random.Next(4)).Aggregate(lines, (text, _) => Damage(text, random, Pieces));
            return random.Next(4) == 0 ? Xlsx.Pack(Xlsx.Parts(("S", damaged))) : Encoding.UTF8.GetBytes(damaged.Replace('|', '\n'));
        });
    }

    [Fact]
    public void Damaged_workbooks_never_crash()
    {
        var random = new Random(5);
        string[] pieces = [.. Pieces, "<row r=\"0\"/>", "<c r=\"ZZZZZZ1\"/>", " s=\"1\"", " s=\"99\"", " t=\"s\"", " t=\"e\"", "<", "&#0;"];
        Survives("fit @input " + Usual, () =>
        {
            Dictionary<string, string> parts = Xlsx.Parts(("A", "notes"), ("B", Clean));
            string name = parts.Keys.ElementAt(random.Next(parts.Count));
            parts[name] = Damage(parts[name], random, pieces);
            byte[] book = Xlsx.Pack(parts);
            for (int flips = random.Next(-3, 3); flips > 0; flips--)
            {
                book[random.Next(book.Length)] = (byte)random.Next(256);
            }

            return book;
        });
    }

    /// <summary>Puts a piece in place of a word or a number, or after it.</summary>
    private static string Damage(string text, Random random, string[] pieces)
    {
        int end = random.Next(text.Length);
        end += text.Skip(end).TakeWhile(char.IsLetterOrDigit).Count();
        int start = random.Next(3) == 0 ? end : text.LastIndexOfAny([',', '|', '>', '"'], Math.Max(0, end - 1)) + 1;
        return text[..Math.Min(start, end)] + pieces[random.Next(pieces.Length)] + text[end..];
    }

    private void Survives(string command, Func<byte[]> next)
    {
        var exits = new HashSet<int>();
        for (int round = 0; round < Rounds; round++)
        {
            byte[] input = next();
            File.WriteAllBytes(Folder.PathOf("input"), input);
            Run run = Tool(command);
            exits.Add(run.ExitCode);

            // The framework's argument errors also exit with 2.
            bool isOwn = run.ExitCode is 0 or 2 && !System.Text.RegularExpressions.Regex.IsMatch(run.Error, "Parameter '|\\.NET|same key");
            Assert.True(isOwn, $"Round {round}: {run.Error}\n{Encoding.UTF8.GetString(input)}");
        }

        Assert.Equal([0, 2], exits.Order());
    }
}
