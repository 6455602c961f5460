using System.Net;
using System.Text;

namespace Seismic.Pictures;

/// <summary>Writes one self-contained page. All text passes through here and is escaped.</summary>
internal sealed class HtmlPage : IDisposable
{
    private readonly StreamWriter _writer;

    public HtmlPage(Stream stream, string title)
    {
        var stamp = FormattableString.Invariant(
            $"Seismic {typeof(HtmlPage).Assembly.GetName().Version!.ToString(3)}, {DateTime.Now:yyyy-MM-dd}"
        );
        _writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        _writer.WriteLine(
            $$"""
            <!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="{{PageFiles.Policy}}">
            <title>{{Escape(title)}}</title><style>{{PageFiles.Read("report.css")}}
            @page { @bottom-left { content: "{{stamp}}"; } }</style>
            {{PageFiles.Scripts}}</head>
            <body><header><h1>{{Escape(title)}}</h1><p class="stamp">{{stamp}}</p></header>
            """
        );
    }

    /// <summary>Links to the page's parts, and then each part under its question.</summary>
    public void Parts(Drawing drawing, params (string Question, Action<HtmlPage> Answer)[] parts)
    {
        _writer.WriteLine(
            $"<nav>{string.Concat(parts.Select((part, k) => $"<a href=\"#part-{k + 1}\">{Escape(part.Question)}</a>"))}</nav>"
        );
        foreach (var (index, (question, answer)) in parts.Index())
        {
            drawing.Progress?.Report(new JobProgress("Writing the report", (double)index / (parts.Length + 1)));
            _writer.WriteLine($"<h2 id=\"part-{index + 1}\">{Escape(question)}</h2>");
            answer(this);
        }
    }

    /// <summary>A heading and its text, which stay on one page with what <paramref name="content"/> writes.</summary>
    public void Block(string heading, string explanation, Action content, bool onlyOnPaper = false)
    {
        _writer.WriteLine($"<section{(onlyOnPaper ? " class=\"paper\"" : null)}><h3>{Escape(heading)}</h3>");
        Paragraph(explanation);
        content();
        _writer.WriteLine("</section>");
    }

    /// <summary>The same, folded under its heading until it is opened or printed.</summary>
    public void Folded(string heading, string? status, string explanation, Action content, bool open = false)
    {
        _writer.WriteLine(
            $"<details{(open ? " open" : null)}><summary><h3>{Escape(heading)}</h3> <span>{Escape(status ?? string.Empty)}</span></summary>"
        );
        Paragraph(explanation);
        content();
        _writer.WriteLine("</details>");
    }

    public void Table(IEnumerable<Setting> rows, bool ofCode = false) =>
        _writer.WriteLine(
            $"<table{(ofCode ? " class=\"code\"" : null)}>{string.Concat(rows.Select(row => $"<tr><th scope=\"row\">{Escape(row.Name)}</th><td>{Escape(row.Value)}</td></tr>"))}</table>"
        );

    /// <summary>A box in the colour of a verdict, with its reasons.</summary>
    public void Verdict(string word, string headline, IEnumerable<string> reasons) =>
        _writer.WriteLine(
            $"<div class=\"verdict {Escape(word)}\"><strong>{Escape(headline)}</strong>{List(reasons)}</div>"
        );

    /// <summary>The warnings, except that which repeats the verdict and so ends in its last reason.</summary>
    public void Warnings(IEnumerable<string> warnings, string lastReason)
    {
        if (
            warnings.Where(text => !text.EndsWith(lastReason, StringComparison.Ordinal)).Distinct().ToList()
            is [_, ..] others
        )
        {
            _writer.WriteLine($"<div class=\"warnings\"><strong>Warnings</strong>{List(others)}</div>");
        }
    }

    public void Code(string text) => _writer.WriteLine($"<pre>{Escape(text)}</pre>");

    /// <summary>A part that the script works, from its file of markup.</summary>
    public void Interactive(string name) => _writer.WriteLine(PageFiles.Read(name));

    /// <summary>What the script shows. The JSON must have its angle brackets escaped.</summary>
    public void Data(string json) =>
        _writer.WriteLine($"<script type=\"application/json\" id=\"viewer-data\">{json}</script>");

    /// <summary>Pictures side by side.</summary>
    public void Pictures(IEnumerable<(string Description, int Width, int Height, byte[] Jpeg)> pictures)
    {
        var images = pictures.Select(picture =>
            $"<img alt=\"{Escape(picture.Description)}\" width=\"{picture.Width}\" height=\"{picture.Height}\" src=\"data:image/jpeg;base64,{Convert.ToBase64String(picture.Jpeg)}\">"
        );
        _writer.WriteLine($"<figure>{string.Concat(images)}</figure>");
    }

    public void Dispose()
    {
        _writer.WriteLine("</body></html>");
        _writer.Dispose();
    }

    private static string List(IEnumerable<string> items) =>
        $"<ul>{string.Concat(items.Select(item => $"<li>{Escape(item)}</li>"))}</ul>";

    private static string Escape(string text) => WebUtility.HtmlEncode(PlainText.Printable(text));

    private void Paragraph(string text) => _writer.WriteLine($"<p>{Escape(text)}</p>");
}
