using XorPod.Cli.Reports;

namespace XorPod.Cli.Tests.Reports;

public sealed class ReportTests
{
    [Fact]
    public void Text_stays_text_on_a_page()
    {
        const string Name = "<b>R&D_{1}\u0007";
        var plot = new LinePlot(Name, Name, Name, [new Curve(Name, [(1, 1), (2, 2)])]);

        string page =
            new ReportPage(Name).Heading(Name).Paragraph(Name).FoldedTable(Name, new ResultTable(Name).Add(Name)).Plot(plot).ToHtml();

        Assert.DoesNotContain("<b>", page);
        Assert.DoesNotContain('\u0007', page);
        Assert.Contains("&lt;b&gt;R&amp;D", page);
    }

    [Fact]
    public void Csv_keeps_every_digit_and_runs_no_formula()
    {
        ResultTable table = new ResultTable("Name", "Value").Add("=1+1", Cell.Significant(-1.0 / 3, 2)).Add("a \"b\", c", 1234);

        Assert.Equal("Name,Value\r\n'=1+1,-0.3333333333333333\r\n\"a \"\"b\"\", c\",1234\r\n", table.ToCsv());
    }

    [Fact]
    public void A_logarithmic_plot_skips_zeros_and_may_be_empty()
    {
        var plot = new LinePlot("Loss", "x", "y", [new Curve("none", [(1, 0), (2, 0)])]) { LogY = true };

        Assert.DoesNotMatch("NaN|Infinity|xception", plot.ToSvg());
    }
}
