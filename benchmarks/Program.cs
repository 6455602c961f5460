using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Seismic.Benchmarks;
using Seismic.Benchmarks.Earths;
using Seismic.Benchmarks.Peers;

// In process, because the benchmarks call internal kernels and every ratio must come from one run.
var job = BenchmarkDotNet.Jobs.JobExtensions.WithToolchain(
    BenchmarkDotNet.Jobs.Job.ShortRun,
    InProcessEmitToolchain.Instance
);
var config = DefaultConfig.Instance.AddJob(job);
if (args is ["ranks", "volume"])
{
    RankCosts.RunVolume();
}
else if (args is ["ranks", var model, .. var jobs])
{
    RankCosts.Run(model, jobs is ["run"]);
}
else if (args is ["earths", .. var words])
{
    EarthTable.Run(words);
}
else if (args is ["limits"])
{
    KernelLimits.Run();
}
else if (args is not ["peers", var earth, .. var only])
{
    BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args, config);
}
else if (PeerRace.Run(earth, only) is [_, ..] plainLoops)
{
    BenchmarkRunner.Run(plainLoops, config);
}
