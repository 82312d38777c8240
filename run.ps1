#!/usr/bin/env pwsh
# Builds hwswsim if its sources have changed, then runs it with the given arguments.
$tool = [IO.Path]::Combine($PSScriptRoot, 'artifacts', 'tool')
$stamp = [IO.Path]::Combine($tool, 'built')

# The framework's own calls, because cmdlets would take longer than the run itself.
function Test-Stale {
    if (-not [IO.File]::Exists($stamp)) { return $true }
    $built = [IO.File]::GetLastWriteTimeUtc($stamp)
    $inputs = [IO.DirectoryInfo]::new([IO.Path]::Combine($PSScriptRoot, 'src')).GetFileSystemInfos('*', 'AllDirectories') +
        [IO.DirectoryInfo]::new($PSScriptRoot).GetFiles('Directory.*.props')
    foreach ($item in $inputs) { if ($item.LastWriteTimeUtc -gt $built) { return $true } }
    return $false
}

if (Test-Stale) {
    if (-not (Get-Command dotnet -ErrorAction SilentlyContinue)) {
        [Console]::Error.WriteLine("run.ps1: the .NET 10 SDK is needed, and 'dotnet' is not on the PATH. Install it from https://dot.net.")
        exit 3
    }
    [Console]::Error.WriteLine('Building hwswsim (only after a change) ...')
    $started = [DateTime]::UtcNow
    $publish = 'publish', 'src/HwSwSim.Cli', '--output', $tool, '--artifacts-path', "$tool-build", '--nologo', '--verbosity', 'quiet', '--disable-build-servers'
    Push-Location -LiteralPath $PSScriptRoot
    try {
        # Compiling ahead of time shortens start-up, but needs a package for this platform that may not be there.
        $log = & dotnet @publish --use-current-runtime '-p:PublishReadyToRun=true' 2>&1
        if ($LASTEXITCODE -ne 0) { $log = & dotnet @publish 2>&1 }
    }
    finally { Pop-Location }
    if ($LASTEXITCODE -ne 0) {
        [Console]::Error.WriteLine(($log | Out-String))
        exit 3
    }
    [IO.File]::WriteAllText($stamp, '')
    [IO.File]::SetLastWriteTimeUtc($stamp, $started)
}

& dotnet ([IO.Path]::Combine($tool, 'HwSwSim.Cli.dll')) @args
exit $LASTEXITCODE
