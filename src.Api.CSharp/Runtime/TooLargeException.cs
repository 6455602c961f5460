namespace Seismic.Api;

/// <summary>A grid on <paramref name="axes"/> needs <paramref name="excess"/> times the memory that there is.</summary>
internal sealed class TooLargeException(string message, Axis[] axes, double excess) : ArgumentException(message)
{
    public Axis[] Axes => axes;

    public double Excess => excess;
}
