using System.Net;
using System.Text;

namespace Seismic.Pictures;

/// <summary>Writes one self-contained page. All text passes through here and is escaped.</summary>
internal sealed class HtmlPage : IDisposable
{
    private static readonly string[] Scripts = ["raster.js", "picks.js", "section.js"];

    private readonly StreamWriter _writer;

    public HtmlPage(Stream stream, string title)
    {
        _writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
        _writer.WriteLine(
            """<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">"""
        );
        _writer.WriteLine(
            $"<title>{Escape(title)}</title><style>{Resource("report.css")}</style></head><body><h1>{Escape(title)}</h1>"
        );
    }

    public void Section(string heading, string explanation) =>
        _writer.WriteLine($"<h2>{Escape(heading)}</h2><p>{Escape(explanation)}</p>");

    public void Table(IEnumerable<Setting> rows) =>
        _writer.WriteLine(
            $"<table>{string.Concat(rows.Select(row => $"<tr><th>{Escape(row.Name)}</th><td>{Escape(row.Value)}</td></tr>"))}</table>"
        );

    /// <summary>A box in the colour of a verdict, with its reasons.</summary>
    public void Verdict(string word, string headline, IEnumerable<string> reasons)
    {
        var items = string.Concat(reasons.Select(reason => $"<li>{Escape(reason)}</li>"));
        _writer.WriteLine(
            $"<div class=\"verdict {Escape(word)}\"><strong>{Escape(headline)}</strong><ul>{items}</ul></div>"
        );
    }

    public void Warnings(IEnumerable<string> items) =>
        _writer.WriteLine(
            $"<ul class=\"warnings\">{string.Concat(items.Select(item => $"<li>{Escape(item)}</li>"))}</ul>"
        );

    public void Code(string text) => _writer.WriteLine($"<pre>{Escape(text)}</pre>");

    /// <summary>The interactive section. The JSON must have its angle brackets escaped.</summary>
    public void Viewer(string json)
    {
        _writer.WriteLine(Resource("viewer.html"));
        _writer.WriteLine($"<script type=\"application/json\" id=\"viewer-data\">{json}</script>");
        var script = string.Concat(Scripts.Select(Resource));
        _writer.WriteLine($"<script>(() => {{\n'use strict';\n{script}}})();</script>");
    }

    /// <summary>Pictures side by side.</summary>
    public void Pictures(IEnumerable<(string Description, byte[] Png)> pictures) =>
        _writer.WriteLine(
            $"<div class=\"row\">{string.Concat(pictures.Select(picture => $"<img alt=\"{Escape(picture.Description)}\" src=\"data:image/png;base64,{Convert.ToBase64String(picture.Png)}\">"))}</div>"
        );

    public void Dispose()
    {
        _writer.WriteLine("</body></html>");
        _writer.Dispose();
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }

    private static string Escape(string text) => WebUtility.HtmlEncode(text);
}
