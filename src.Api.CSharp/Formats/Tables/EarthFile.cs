using System.Globalization;
using System.Text.RegularExpressions;
using Seismic.Api.Formats;

namespace Seismic.Api;

/// <summary>
/// The text description of a layered earth. From the top down, lines alternate between <c>layer VELOCITY [DENSITY]</c>
/// and <c>interface X Z X Z …</c>, in metres and m/s. A <c>#</c> starts a comment.
/// </summary>
public static partial class EarthFile
{
    /// <summary>Every primary crosses all the layers above it, so the work grows with the square of their number.</summary>
    private const int MostLayers = 500;

    /// <summary>Finer than any earth is known, and every ray is tested against the whole of an interface.</summary>
    private const int MostPoints = 100_000;

    /// <summary>Reads a description from a file.</summary>
    /// <exception cref="SeismicFileException">
    /// The file cannot be read, a line is wrong, or interfaces cross.
    /// </exception>
    public static LayeredEarth Read(string path)
    {
        using var file = new InputFile(path);
        try
        {
            return Parse(string.Join('\n', TextFile.ReadLines(file)));
        }
        catch (ArgumentException cause)
        {
            throw file.Error(cause.Message, cause);
        }
    }

    /// <summary>Whether a file starts as a description does, and so is not a grid.</summary>
    public static bool Recognises(string path)
    {
        using var file = new InputFile(path);
        return FirstLayer().IsMatch(TextFile.Decode(file.ReadAtMost(0, 1 << 16)).ReplaceLineEndings("\n"));
    }

    /// <summary>Reads a description from text.</summary>
    /// <exception cref="ArgumentException">A line is wrong, or interfaces cross.</exception>
    public static LayeredEarth Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        List<Layer> layers = [];
        List<Horizon> interfaces = [];
        List<int> wordCounts = [];
        foreach (var (index, line) in text.ReplaceLineEndings("\n").Split('\n').Index())
        {
            var words = Separators().Split(line.Split('#')[0]).Where(word => word.Length > 0).ToArray();
            var expected = layers.Count == interfaces.Count ? "layer" : "interface";
            try
            {
                if (words.Length == 0)
                {
                    continue;
                }

                Require.that(
                    words[0].Equals(expected, StringComparison.OrdinalIgnoreCase),
                    $"\"{expected}\" is expected, not \"{words[0][..Math.Min(words[0].Length, 20)]}\". Layers and interfaces alternate, from the top down."
                );
                var numbers = Array.ConvertAll(words[1..], Number);
                if (expected == "layer")
                {
                    Require.that(numbers.Length is 1 or 2, "A layer has a velocity, and may have a density.");
                    VelocityLimits.check(numbers[0]);
                    Require.that(
                        layers.Count < MostLayers,
                        $"An earth has at most {MostLayers} layers. Merge thin ones."
                    );
                    layers.Add(new Layer(numbers[0], numbers.Length == 2 ? numbers[1] : 1));
                    wordCounts.Add(numbers.Length);
                    Require.that(wordCounts[0] == numbers.Length, "Give a density for every layer or for none.");
                }
                else
                {
                    Require.that(numbers.Length <= 2 * MostPoints, $"An interface has at most {MostPoints} points.");
                    interfaces.Add(
                        new Horizon(numbers.Where((_, i) => i % 2 == 0), numbers.Where((_, i) => i % 2 == 1))
                    );
                }
            }
            catch (ArgumentException cause)
            {
                throw new ArgumentException($"line {index + 1}: {cause.Message}", cause);
            }
        }

        return new LayeredEarth(layers, interfaces);
    }

    private static double Number(string word) =>
        double.TryParse(word.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
        && double.IsFinite(value)
            ? value
            : throw new ArgumentException(
                $"\"{word}\" is not a number. Use a decimal point, no unit and no thousands separator, and put spaces between numbers."
            );

    /// <summary>A comma between digits could be a decimal mark, so it separates only beside a space.</summary>
    [GeneratedRegex(@"[\s;()]+|,(?!\d)|(?<!\d),")]
    private static partial Regex Separators();

    [GeneratedRegex(@"\A\uFEFF?(?>[^\S\n]*(#[^\n]*)?\n)*\s*(layer|interface)\b", RegexOptions.IgnoreCase)]
    private static partial Regex FirstLayer();
}
