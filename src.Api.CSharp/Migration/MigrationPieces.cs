using Seismic.Api.Formats;

namespace Seismic.Api;

/// <summary>Writes a migration that is too large for memory, as one range of x after another.</summary>
/// <param name="Size">The refusal of the whole.</param>
/// <param name="Image">The path of the image.</param>
/// <param name="Gathers">That of the gathers, if they are made.</param>
internal sealed record MigrationPieces(TooLargeException Size, string Image, string? Gathers)
{
    /// <summary>A piece takes this share of what memory allows, which leaves room for the one before it.</summary>
    private const double Share = 0.25;

    private Axis X => Size.Axes[^1];

    private int Columns => (int)(Share * X.Count / Size.Excess);

    /// <summary>The whole result if it fits in memory. If not, its files are written, and this is null.</summary>
    public static MigrationResult? UnlessWhole(
        OutputFiles output,
        (string Image, string? Gathers) paths,
        VolumeFrame? frame,
        MigrationOptions options,
        Func<MigrationOptions, MigrationResult> migrate
    )
    {
        try
        {
            return migrate(options);
        }
        // The members of a cluster may differ in memory, and so would cut other pieces.
        catch (TooLargeException size) when (options.Cluster is null)
        {
            var pieces = new MigrationPieces(size, paths.Image, paths.Gathers);
            pieces.Check();
            pieces.Write(output, frame, options, migrate);
            return null;
        }
    }

    private void Check()
    {
        var bytes = Size.Axes.Aggregate((double)sizeof(float), (product, axis) => product * axis.Count);
        var obstacle =
            Columns < 1 ? "even one x is too much"
            : Array.Exists([Image, Gathers ?? Image], path => FileFormats.ForOutput(path) != FileFormat.Rsf)
                ? "that needs RSF files"
            : bytes > FreeSpace(Gathers ?? Image) ? "the disk has too little room"
            : null;
        Require.that(obstacle is null, $"{Size.Message} It cannot be made in pieces: {obstacle}.");
    }

    /// <summary>Migrates and writes each piece. The traces near its ends are read for its neighbours too.</summary>
    private void Write(
        OutputFiles output,
        VolumeFrame? frame,
        MigrationOptions options,
        Func<MigrationOptions, MigrationResult> migrate
    )
    {
        HashSet<string> said = [];
        var keys = FrameKeys.Write(frame ?? VolumeFrame.Straight);
        void Append(Stream stream, Grid piece, int first)
        {
            if (first == 0)
            {
                RsfFile.WriteHeader(stream, piece.Quantity, piece.Axes.SkipLast(1).Append(X), keys);
            }

            RsfFile.WriteSamples(stream, piece.Values);
        }

        void WarnOnce(string warning)
        {
            if (said.Add(warning))
            {
                options.Warn(warning);
            }
        }

        void Fill(Stream image, Stream? gathers)
        {
            for (var first = 0; first < X.Count; first += Columns)
            {
                var x = new Axis(X.Quantity, X[first], X.Step, Math.Min(Columns, X.Count - first));
                var piece = migrate(options with { X = x, Whole = X, OnWarning = WarnOnce });
                Append(image, piece.Image, first);
                if (gathers is not null)
                {
                    Append(gathers, piece.Gathers!, first);
                }
            }
        }

        output.Write(Image, image =>
        {
            if (Gathers is null)
            {
                Fill(image, null);
            }
            else
            {
                output.Write(Gathers, gathers => Fill(image, gathers));
            }
        });
    }

    private static long FreeSpace(string path)
    {
        var folder = new FileInfo(path).Directory!;
        while (!folder.Exists)
        {
            folder = folder.Parent!;
        }

        return new DriveInfo(folder.FullName).AvailableFreeSpace;
    }
}
