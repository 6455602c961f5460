using Seismic.Api.Formats;
using Seismic.Api.Surveys;

namespace Seismic.Api;

/// <summary>Reads and writes volumes, which are grids on (time or depth, y, x), as RSF, SEG-Y or SU.</summary>
public static class VolumeFile
{
    /// <summary>Coordinates are the map's if, taken so, they lie this much nearer to a survey's first bin.</summary>
    private const double Nearer = 0.2;

    /// <summary>Whether a file holds a volume or a 3-D survey, and not a line. Only its headers are read.</summary>
    /// <exception cref="SeismicFileException">The file is missing or damaged.</exception>
    public static bool Recognises(string path, ReadOptions? options = null) =>
        new GridReader(ReadOptions.Checked(options)).Locate(path).IsVolume;

    /// <summary>Reads a whole volume, in SI units. A bin that has no trace holds zeros.</summary>
    /// <param name="path">The file.</param>
    /// <param name="frame">
    /// The frame in which x and y are wanted, such as a survey's. By default the file's own.
    /// </param>
    /// <param name="options">What the file cannot say for itself.</param>
    /// <exception cref="SeismicFileException">
    /// The file cannot be read, is not a volume, or is an image that is rotated against the frame.
    /// </exception>
    public static Grid Read(string path, VolumeFrame? frame = null, ReadOptions? options = null) =>
        Place(path, new GridReader(ReadOptions.Checked(options)).Read(path), frame);

    /// <summary>
    /// Writes a volume in the format that the extension names, with its map coordinates and its inline and crossline
    /// numbers.
    /// </summary>
    public static void Write(string path, Grid volume, VolumeFrame? frame = null)
    {
        using var output = new OutputFiles();
        output.WriteVolume(path, volume, frame);
        output.Commit();
    }

    internal static bool IsVolume(Grid grid) => IsVolume(grid.Axes);

    internal static bool IsVolume(IReadOnlyList<Axis> axes) =>
        axes
            is [
                { Quantity: Quantity.Time or Quantity.Depth },
                { Quantity: Quantity.Distance },
                { Quantity: Quantity.Distance },
            ];

    /// <summary>
    /// The volume with its x and y measured in another frame. One that has no place on the map is taken to be in that
    /// frame, unless its coordinates are plainly the map's. A velocity that is turned against the frame is interpolated.
    /// </summary>
    internal static Grid Place(string path, StoredGrid stored, VolumeFrame? frame)
    {
        var (grid, own) = (stored.Grid, stored.MapFrame);
        if (!IsVolume(grid))
        {
            throw new SeismicFileException(
                path,
                stored.Layout switch
                {
                    UnknownLayout unknown => unknown.Problem,
                    VolumeLayout =>
                        "this is a prestack 3-D survey, and a volume with one trace in each bin is needed here.",
                    _ =>
                        $"this holds a grid on ({string.Join(", ", grid.Axes.Select(axis => axis.Quantity))}), and a 3-D volume is needed here.",
                }
            );
        }

        var middle = new MapPoint((grid.X.First + grid.X.Last) / 2, (grid.Axes[1].First + grid.Axes[1].Last) / 2);
        if (
            own is null
            && frame?.FromMap(middle) is { } inFrame
            && double.Hypot(inFrame.X, inFrame.Y) < Nearer * double.Hypot(middle.X, middle.Y)
        )
        {
            own = VolumeFrame.Straight;
        }

        if (own is null || frame is null || own.Axis == frame.Axis)
        {
            return grid;
        }

        var (y, x) = (grid.Axes[1], grid.X);
        var (first, last) = (frame.FromMap(own.ToMap(x.First, y.First)), frame.FromMap(own.ToMap(x.Last, y.Last)));
        return Math.Abs(last.X - first.X - (x.Last - x.First)) < x.Step / 2
            && Math.Abs(last.Y - first.Y - (y.Last - y.First)) < y.Step / 2
                ? Grid.Own(
                    grid.Quantity,
                    [grid.Vertical, Axis.Distance(first.Y, y.Step, y.Count), Axis.Distance(first.X, x.Step, x.Count)],
                    grid.Data
                )
            : grid.Quantity == Quantity.Velocity ? MapView.Turned(grid, own, frame)
            : throw new SeismicFileException(
                path,
                FormattableString.Invariant(
                    $"its grid is rotated by {own.Rotation:G4} degrees from east, and the survey's by {frame.Rotation:G4}. Resample it on the survey's grid."
                )
            );
    }
}
