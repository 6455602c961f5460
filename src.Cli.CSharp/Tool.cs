using System.CommandLine;
using System.CommandLine.Help;
using Seismic.Cli.Commands;
using Seismic.Cli.Terminal;

namespace Seismic.Cli;

/// <summary>The <c>seismic</c> command: parses the arguments, runs a verb, and turns failures into messages and exit codes.</summary>
internal static class Tool
{
    public const int BadInput = 1;
    public const int Interrupted = 130;

    /// <summary>The commands whose work a cluster divides. Any other is done by its first member alone.</summary>
    private static readonly string[] Divided = ["run", "semblance", "velan", "stack", "crs", "slopes", "migrate", "redatum"];

    public static Command Commands()
    {
        Command[] verbs =
        [
            MainJobVerbs.Demo(),
            MainJobVerbs.Run(),
            FileVerbs.Info(),
            FileVerbs.Convert(),
            PlotVerb.Create(),
            TraceVerbs.Sort(),
            TraceVerbs.Prepare(),
            StackingVerbs.Semblance(),
            StackingVerbs.Velan(),
            StackingVerbs.Stack(),
            CrsVerb.Create(),
            .. ConversionVerbs.All(),
            TomographyVerbs.Pick(),
            TomographyVerbs.Tomo(),
            ModelVerb.Create(),
            RaysVerb.Create(),
            TraveltimeVerb.Create(),
            .. MigrationVerbs.All(),
        ];
        var tool = new Command("seismic", "Turns a seismic reflection survey into a velocity model and a depth image.\nTry `seismic demo`, then `seismic run line.sgy --out result`.") { new HelpOption(), new VersionOption() };
        Array.ForEach(verbs, tool.Add);
        return tool;
    }

    public static int Run(string[] args, Screen screen, ICluster? cluster, CancellationToken cancellation)
    {
        var parsed = Commands().Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var verb = parsed.CommandResult.Command as Verb;
        var divided = verb is not null && parsed.Action is not HelpAction && verb.Parents.Prepend(verb).Any(command => Divided.Contains(command.Name));
        if (cluster?.Rank > 0 && !divided)
        {
            return 0;
        }

        if (parsed.Errors.Count > 0)
        {
            var path = string.Join(' ', new[] { parsed.CommandResult.Command }.Concat(parsed.CommandResult.Command.Parents.OfType<Command>()).Reverse().Select(command => command.Name).Prepend("seismic").Distinct());
            screen.Fail($"{string.Join(' ', parsed.Errors.Select(error => error.Message).Take(3))} See `{path} --help`.");
            return BadInput;
        }

        if (verb is null || parsed.Action is HelpAction)
        {
            parsed.Invoke(new InvocationConfiguration { Output = screen.Output });
            screen.Output.Write(verb is null ? string.Empty : $"Example:\n  seismic {verb.Example}\n");
            return 0;
        }

        try
        {
            verb.Execute(parsed, screen, divided ? cluster : null, cancellation);
            screen.EndProgress();
            return 0;
        }
        catch (OperationCanceledException)
        {
            screen.Fail("Interrupted. No result was written.");
            return Interrupted;
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            screen.Fail(error.Message);
            return BadInput;
        }
        catch (OutOfMemoryException)
        {
            screen.Fail("The job does not fit in memory. Use coarser or shorter ranges.");
            return BadInput;
        }
    }
}
