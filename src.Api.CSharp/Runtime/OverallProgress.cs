namespace Seismic.Api;

/// <summary>
/// Gives the stages of one call their overall share. How many will run depends on the data, so each takes a part of what is left
/// of its phase.
/// </summary>
internal sealed class OverallProgress(IProgress<JobProgress>? listener) : IProgress<JobProgress>
{
    /// <summary>A stage that may not be the last of its phase takes at most one part in so many of the rest.</summary>
    private const int FewestLeft = 3;

    private readonly Lock _gate = new();
    private JobProgress _last = new(string.Empty, 0) { Overall = 0 };
    private (double End, int Stages) _phase = (0, 0);
    private (double Start, double Length) _stage;

    /// <summary>Ends a phase, and starts one that ends at this share after about so many stages.</summary>
    public OverallProgress Phase(double end, int stages)
    {
        lock (_gate)
        {
            _last = new(string.Empty, 0) { Overall = _phase.End };
            _phase = (end, stages);
            return this;
        }
    }

    public void Report(JobProgress value)
    {
        lock (_gate)
        {
            if (value.Stage != _last.Stage || value.Fraction < _last.Fraction)
            {
                var left = _phase.Stages == 1 ? 1 : Math.Max(_phase.Stages, FewestLeft);
                _stage = (_last.Overall, (_phase.End - _last.Overall) / left);
                _phase.Stages = _phase.Stages > FewestLeft ? _phase.Stages - 1 : _phase.Stages;
            }

            _last = value with { Overall = Math.Min(_phase.End, _stage.Start + (_stage.Length * value.Fraction)) };
            listener?.Report(_last);
        }
    }

    /// <summary>Says that the call is done, and gives its result.</summary>
    public T Finish<T>(T result)
    {
        if (_last is { Overall: < 1, Stage.Length: > 0 })
        {
            listener?.Report(new(_last.Stage, 1));
        }

        return result;
    }
}
