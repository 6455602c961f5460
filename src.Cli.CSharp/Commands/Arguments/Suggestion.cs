using System.CommandLine;

namespace Seismic.Cli.Commands;

/// <summary>The command or flag that a mistyped word was probably meant to be.</summary>
internal static class Suggestion
{
    /// <summary>A sentence with a leading space, or nothing.</summary>
    public static string For(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        string[] known = [.. command.Subcommands.Select(sub => sub.Name), .. command.Options.Select(flag => flag.Name)];
        var typed = parsed
            .Tokens.Select(token => token.Value)
            .Where(word => word.StartsWith("--", StringComparison.Ordinal))
            .Concat(command.Subcommands.Count > 0 ? parsed.UnmatchedTokens.Take(1) : [])
            .Except(known)
            .Where(word => word.Length < 40);

        // One slip is allowed in a short word, and one more for each five letters.
        var near =
            from word in typed
            from name in known
            let slips = Slips(word.ToLowerInvariant(), name)
            where slips <= 1 + (word.TrimStart('-').Length / 5)
            orderby slips
            select name;
        return near.FirstOrDefault() is { } meant ? $" Did you mean `{meant}`?" : string.Empty;
    }

    /// <summary>The fewest letters to add, drop, change or swap with the next.</summary>
    private static int Slips(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                if (i == 0 || j == 0)
                {
                    cost[i, j] = i + j;
                    continue;
                }

                var changed = cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                var swapped =
                    i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] ? cost[i - 2, j - 2] + 1 : changed;
                cost[i, j] = Math.Min(Math.Min(changed, swapped), 1 + Math.Min(cost[i - 1, j], cost[i, j - 1]));
            }
        }

        return cost[a.Length, b.Length];
    }
}
