using System.CommandLine;
using System.Globalization;

namespace Seismic.Cli.Commands;

/// <summary><c>--epsilon</c>, <c>--delta</c> and <c>--eta</c>, for the commands that take an anisotropic medium.</summary>
internal sealed class AnisotropyFlags(Verb verb, string domain)
{
    private readonly Option<string?> _epsilon = verb.Text(
        "--epsilon",
        "E",
        $"Thomsen's epsilon: a number, or a file on ({domain}, x). Default: 0."
    );
    private readonly Option<string?> _delta = verb.Text(
        "--delta",
        "D",
        $"Thomsen's delta, likewise. The velocity is the {(domain == "time" ? "NMO" : "vertical")} one. Default: 0."
    );
    private readonly Option<string?> _eta = verb.Text("--eta", "ETA", "Eta, likewise, in place of --epsilon.");

    /// <summary>The medium, or null if it is isotropic. Call it after the first input is open.</summary>
    public Anisotropy? Read(Invocation call)
    {
        Grid Of(Option<string?> option) =>
            double.TryParse(call.Get(option) ?? "0", NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                ? Anisotropy.Everywhere(value)
                : call.Beside(call.Get(option)!);
        return (call.Has(_epsilon), call.Has(_eta)) switch
        {
            (true, true) => throw new ArgumentException("Give --epsilon or --eta, not both: each fixes the other."),
            (_, true) => Anisotropy.OfEta(Of(_eta), Of(_delta)),
            (false, _) when !call.Has(_delta) => null,
            _ => new(Of(_epsilon), Of(_delta)),
        };
    }
}
