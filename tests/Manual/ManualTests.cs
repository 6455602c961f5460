using System.Text.RegularExpressions;
using Seismic.Cli;
using Seismic.Cli.Commands;

namespace Seismic.Tests;

/// <summary>
/// The manual's code is that of the examples, which are compiled and run; its commands parse; its links lead somewhere.
/// </summary>
public sealed class ManualTests
{
    public static TheoryData<string> Pages =>
        [
            "README.md",
            .. Directory.GetFiles(Checkout.At("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}"),
        ];

    [Theory]
    [MemberData(nameof(Pages))]
    public void CodeIsTakenFromAnExample(string page)
    {
        string[] examples =
        [
            .. Directory
                .GetDirectories(Checkout.At("examples"))
                .SelectMany(folder => Directory.GetFiles(folder, "Program.*"))
                .Select(path => Squeezed(File.ReadAllText(path))),
        ];
        Assert.All(Blocks(page, "csharp|fsharp"), code =>
            Assert.True(examples.Any(example => example.Contains(Squeezed(code), StringComparison.Ordinal)), code)
        );
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void CommandsParse(string page)
    {
        var lines = Blocks(page, "sh").SelectMany(block => block.Replace("\\\n", " ").Split('\n'));
        Assert.All(
            lines.Select(line => Regex.Match(line, @"(?:^|\s)seismic ([^#>]*)")).Where(match => match.Success),
            match =>
            {
                var parsed = Tool.Commands().Parse(match.Groups[1].Value);
                Assert.Empty(parsed.Errors.Select(error => error.Message));
                Assert.IsType<Verb>(parsed.CommandResult.Command);
            }
        );
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void LinksLeadToFiles(string page) =>
        Assert.All(
            Regex
                .Matches(File.ReadAllText(Checkout.At(page)), @"\]\(([^)#:]+)[)#]")
                .Select(link => link.Groups[1].Value),
            link => Assert.True(Path.Exists(Checkout.At(Path.Combine(Path.GetDirectoryName(page)!, link))), link)
        );

    private static IEnumerable<string> Blocks(string page, string languages) =>
        Regex
            .Matches(
                File.ReadAllText(Checkout.At(page)).ReplaceLineEndings("\n"),
                $"```(?:{languages})\n(.*?)```",
                RegexOptions.Singleline
            )
            .Select(match => match.Groups[1].Value);

    private static string Squeezed(string code) => Regex.Replace(code, @"\s+", string.Empty);
}
