namespace Seismic.Tests.Fixtures;

/// <summary>The source tree from which the tests were built.</summary>
public static class Checkout
{
    private static readonly string Root = Find(new DirectoryInfo(AppContext.BaseDirectory));

    public static string At(string path) => Path.Combine(Root, path);

    private static string Find(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "Seismic.sln")) ? folder.FullName : Find(folder.Parent!);
}
