using System.Collections.Concurrent;
using Seismic.Api.Formats;
using Seismic.Core.Workflow;

namespace Seismic.Api;

/// <summary>A grid of a result, under the name of its file and with its place on the map.</summary>
internal sealed record ResultGrid(string Name, Grid Grid, VolumeFrame Frame);

/// <summary>Writes the folder of one result of the main job, which must spare the survey's own files.</summary>
internal sealed class ResultFiles(IEnumerable<string> inputs)
{
    /// <summary>The files of this result that have been written, which another of its saves does not outdate.</summary>
    private readonly ConcurrentBag<string> _saved = [];

    public string Target(string folder, string name)
    {
        OutputFiles.CheckTarget(Path.Combine(folder, name), inputs);
        return Path.Combine(folder, name);
    }

    public void Write(
        string folder,
        IEnumerable<ResultGrid> grids,
        string extension,
        string[] history,
        OutputFiles output
    )
    {
        foreach (var (name, grid, frame) in grids)
        {
            Formats.VelocityLabel? label = name == "rms" ? new(VelocityKind.Rms) : null;
            var path = Target(folder, name + extension);
            output.WritePlaced(path, grid, frame, label, history: history);
            _saved.Add(Path.GetFullPath(path));
        }
    }

    /// <summary>Writes the tops and the bases of any bodies as horizons. A file that was given back stays as its author left it.</summary>
    public void WriteSurfaces(string folder, IReadOnlyList<SharpBody> bodies, LineFrame frame, OutputFiles output)
    {
        foreach (
            var (name, horizons) in new[]
            {
                (ResultNames.BodyTops, bodies.Select(body => body.Top)),
                (ResultNames.BodyBases, bodies.Select(body => body.Base)),
            }
        )
        {
            var path = Path.Combine(folder, name);
            if (output.IsSpared(path))
            {
                _saved.Add(Path.GetFullPath(path));
            }
            else if (horizons.Any(horizon => !horizon.Points.IsEmpty))
            {
                output.Write(Target(folder, name), stream =>
                    CsvWriter.WriteLines(stream, HorizonWriter.Table([.. horizons], frame))
                );
                _saved.Add(Path.GetFullPath(path));
            }
        }
    }

    /// <summary>Writes the table of picks, if there is one, and removes what an earlier result left.</summary>
    public void Finish(string folder, Action<Stream>? picks, OutputFiles output)
    {
        // A table that was edited where it lies, and given back, stays as its author left it.
        if (output.IsSpared(Path.Combine(folder, ResultNames.Picks)))
        {
            _saved.Add(Path.GetFullPath(Path.Combine(folder, ResultNames.Picks)));
        }
        else if (picks is not null)
        {
            output.Write(Target(folder, ResultNames.Picks), picks);
        }

        output.Claim(
            folder,
            "run",
            ResultNames.OfMainJob.Where(name => !_saved.Contains(Path.GetFullPath(Path.Combine(folder, name))))
        );
    }
}
