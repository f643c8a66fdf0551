<#
.SYNOPSIS
Puts XorPod on an ESP32 board.

.DESCRIPTION
Builds the firmware, erases the board's own flash, installs the nanoFramework runtime, deploys the firmware and
checks that the controller answers. The array is on the memory chips, and is not touched.

Building needs Windows, nuget, and Visual Studio 2022 17.12 or later with the nanoFramework extension. Anywhere else,
pass an image from the "firmware" GitHub workflow as -Image. See docs/flashing.md.

.PARAMETER Port
The serial port of the board's own USB socket, such as COM4 or /dev/ttyACM0.

.PARAMETER HostPort
The serial port of the USB-UART cable on the host link, where xorpod talks to the controller. Without it the script
can only check that the runtime has loaded the firmware.

.PARAMETER Target
The runtime for the board. ESP32_S3_OCTAL suits modules with 8 MiB of PSRAM (R8), and ESP32_S3_QUAD those with
2 MiB (R2). The original ESP32 needs other pins than those in firmware/Board/ReferenceBoard.cs.

.PARAMETER Image
A deployment image (.bin) to use instead of building one.

.PARAMETER RuntimeVersion
The version of the runtime, instead of the newest. It must suit CoreLibrary 1.17.11.

.EXAMPLE
./flash.ps1 -Port COM4 -HostPort COM5

Builds, flashes through COM4, and asks for the status on COM5.

.EXAMPLE
./flash.ps1 -Port /dev/ttyACM0 -HostPort /dev/ttyUSB0 -Image XorPod.Esp32.bin -WhatIf

Shows the commands that would flash a ready image, and runs none of them.
#>
[CmdletBinding(SupportsShouldProcess)]
param(
    [string] $Port,
    [string] $HostPort,
    [ValidateSet('ESP32_S3_OCTAL', 'ESP32_S3_QUAD', 'ESP32_PSRAM_REV0', 'ESP32_PSRAM_REV3', 'ESP32_REV0', 'ESP32_REV3')]
    [string] $Target = 'ESP32_S3_OCTAL',
    [string] $Image,
    [ValidatePattern('^\d+(\.\d+){3}$')]
    [string] $RuntimeVersion
)

Set-StrictMode -Version 3
$ErrorActionPreference = 'Stop'

$NanoffVersion = '2.5.162'
$Target = $Target.ToUpperInvariant()
$IsS3 = $Target.StartsWith('ESP32_S3')
$Cmdlet = $PSCmdlet

# nanoff's default is the S3's address on every chip. On the original ESP32 that lies inside the runtime.
$DeployAddress = if ($IsS3) { '0x1B0000' } else { '0x1E0000' }
$SmallestPartitionBytes = 1792KB

# Runs a program, unless -WhatIf says to show it, and returns what it printed. $Explain turns an exit code into advice.
function Invoke-Step([string] $Title, [string] $Program, [string[]] $Arguments, [scriptblock] $Explain) {
    if (-not $Cmdlet.ShouldProcess("$Program $Arguments", $Title)) {
        if ($WhatIfPreference) { return }
        throw "Stopped before the step '$Title'."
    }

    Write-Host "== $Title"
    & $Program @Arguments | ForEach-Object { Write-Host $_; $_ }
    if ($LASTEXITCODE -ne 0) {
        throw "The step '$Title' failed with exit code $LASTEXITCODE. $(& $Explain $LASTEXITCODE)"
    }
}

function Find-Program([string] $Name) {
    Get-Command $Name -CommandType Application -ErrorAction Ignore | Select-Object -First 1 -ExpandProperty Source
}

function Assert-Program([string] $Name, [string] $Advice) {
    if (-not $WhatIfPreference -and -not (Find-Program $Name)) { throw "$Name was not found. $Advice" }
}

function Assert-Port([string] $Name) {
    $known = [System.IO.Ports.SerialPort]::GetPortNames()
    if (-not $WhatIfPreference -and $known -notcontains $Name -and -not ($Name.StartsWith('/') -and (Test-Path -LiteralPath $Name))) {
        throw "There is no serial port $Name. Ports now: $(if ($known) { $known -join ', ' } else { 'none' }). Check the cable."
    }
}

function Assert-Image([string] $Path) {
    if (-not (Test-Path -LiteralPath $Path -PathType Leaf)) { throw "There is no image at $Path." }
    if ((Get-Item -LiteralPath $Path).Length -gt $SmallestPartitionBytes) {
        throw "$Path is larger than the deployment partition, $($SmallestPartitionBytes / 1KB) KiB."
    }

    # An image is the class library's .pe and then the others. A lone .pe starts the same way, and would not run.
    $text = [Text.Encoding]::ASCII.GetString([IO.File]::ReadAllBytes($Path))
    if (-not $text.StartsWith('NFMRK1', [StringComparison]::Ordinal) -or $text.IndexOf('NFMRK1', 1, [StringComparison]::Ordinal) -lt 0) {
        throw "$Path is not a nanoFramework deployment image. Pass the .bin that the build writes, unzipped."
    }
}

function Find-MSBuild {
    $vswhere = "${env:ProgramFiles(x86)}\Microsoft Visual Studio\Installer\vswhere.exe"
    if (-not (Find-Program msbuild) -and $env:OS -eq 'Windows_NT' -and (Test-Path $vswhere)) {
        $found = & $vswhere -latest -products * -requires Microsoft.Component.MSBuild -find 'MSBuild\**\Bin\MSBuild.exe'
        if ($found) { return @($found)[0] }
    }

    'msbuild'
}

function Build-Image {
    $folder = Join-Path $PSScriptRoot 'firmware/Esp32'
    $msbuild = Find-MSBuild
    Assert-Program $msbuild 'Building needs Visual Studio with the nanoFramework extension. Or pass a ready image as -Image: see docs/flashing.md.'
    Assert-Program nuget 'Install it (winget install Microsoft.NuGet), or pass a ready image as -Image.'

    $restore = 'restore', "$folder/packages.config", '-PackagesDirectory', (Join-Path $PSScriptRoot 'packages')
    $null = Invoke-Step 'Restore the packages' nuget $restore { 'Check the network connection.' }

    # A build that finds nothing to do deletes the image as a leftover.
    $build = "$folder/XorPod.Esp32.nfproj", '-target:Rebuild', '-nologo', '-verbosity:minimal', '-property:Configuration=Release'
    $null = Invoke-Step 'Build the firmware' $msbuild $build { 'If there is no target "Build", install the nanoFramework extension.' }
    Join-Path $folder 'bin/Release/XorPod.Esp32.bin'
}

function Install-Nanoff {
    $folder = Join-Path $PSScriptRoot "artifacts/nanoff-$NanoffVersion"
    $nanoff = Join-Path $folder $(if ($env:OS -eq 'Windows_NT') { 'nanoff.exe' } else { 'nanoff' })
    if (-not (Test-Path -LiteralPath $nanoff)) {
        # nanoff is built for .NET 8, which a machine with only this project's SDK does not have.
        $install = 'tool', 'install', 'nanoff', '--version', $NanoffVersion, '--tool-path', $folder, '--allow-roll-forward'
        $null = Invoke-Step 'Install nanoff' dotnet $install { 'Check the network connection.' }
    }

    $nanoff
}

function Get-NanoffAdvice([int] $ExitCode) {
    $advice = @(
        @{ Codes = 4005, 6000, 6002; Text = "$Port cannot be opened. Close whatever uses it; on Linux, join the group dialout." }
        @{ Codes = 4000, 4002, 4003; Text = 'The board did not respond. Hold BOOT, tap RESET, release BOOT, and run this again.' }
        @{ Codes = 2000, 2001, 2002; Text = 'The runtime did not answer. Tap RESET, and check that the port has kept its name.' }
        @{ Codes = 9005, 9007; Text = "The runtime for $Target could not be downloaded. Check the network and -RuntimeVersion." }
    )

    # Unix keeps only the low byte of an exit code.
    $advice | Where-Object { $_.Codes | Where-Object { $_ % 256 -eq $ExitCode % 256 } } | ForEach-Object { $_.Text }
}

function Confirm-Controller {
    $program, $arguments = 'xorpod', @('status', '--device', $HostPort, '--json')
    if (-not (Find-Program $program)) {
        $program, $arguments = 'dotnet', (@('run', '--project', (Join-Path $PSScriptRoot 'host-tools/Cli'), '--') + $arguments)
    }

    if (-not $Cmdlet.ShouldProcess("$program $arguments", 'Check that the controller answers')) { return }
    Write-Host '== Check that the controller answers'
    foreach ($attempt in 1..4) {
        # Any state is an answer, though status exits with 3 or 4 for a damaged array.
        if ("$(& $program @arguments)" -match '"state":\s*"(\w+)"') {
            Write-Host "The controller answers, and its array is $($Matches[1]). Next: xorpod status -d $HostPort"
            return
        }

        Start-Sleep -Seconds 1
    }

    throw "The firmware is deployed, but nothing answers on $HostPort. Tap RESET, and check that the cable's TXD goes to GPIO 2 and its RXD to GPIO 1."
}

function Confirm-Deployment([string] $Nanoff) {
    $details = Invoke-Step 'Check that the runtime has loaded the firmware' $Nanoff @('--nanodevice', '--devicedetails', '--serialport', $Port) ${function:Get-NanoffAdvice}
    if (-not $WhatIfPreference -and "$details" -notmatch 'XorPod\.') {
        throw 'The runtime runs, but has not loaded the firmware. Check -Target, and see docs/flashing.md about -RuntimeVersion.'
    }

    Write-Warning 'Without -HostPort the controller itself is not asked. Run xorpod status -d on the port of the USB-UART cable.'
}

try {
    if (-not $Port) { throw 'Say which port the board is on, as in: ./flash.ps1 -Port COM4 -HostPort COM5' }
    if ($Port -eq $HostPort) { throw "-HostPort is the USB-UART cable on the host link. It cannot be the board's own port, which the runtime keeps." }
    if (-not $IsS3) { Write-Warning "The pins in firmware/Board/ReferenceBoard.cs are for the ESP32-S3. $Target hangs unless they were changed." }
    if ($Image) {
        $Image = $Cmdlet.GetUnresolvedProviderPathFromPSPath($Image)
        Assert-Image $Image
    }

    $Port, $HostPort | Where-Object { $_ } | ForEach-Object { Assert-Port $_ }
    Assert-Program dotnet 'Install the .NET 10 SDK.'
    if (-not $Image) {
        $Image = Build-Image
        if (-not $WhatIfPreference) { Assert-Image $Image }
    }

    $nanoff = Install-Nanoff
    $board = '--target', $Target, '--serialport', $Port
    $version = @(if ($RuntimeVersion) { '--fwversion', $RuntimeVersion })

    # The runtime loads every assembly that it finds in the partition, also those left from a longer image.
    $null = Invoke-Step 'Install the runtime' $nanoff ($board + @('--update', '--masserase') + $version) ${function:Get-NanoffAdvice}

    # A step of its own, because nanoff ignores --address beside --update.
    $null = Invoke-Step 'Deploy the firmware' $nanoff ($board + @('--deploy', '--image', $Image, '--address', $DeployAddress)) ${function:Get-NanoffAdvice}
    if ($HostPort) { Confirm-Controller } else { Confirm-Deployment $nanoff }
    exit 0
}
catch {
    $Host.UI.WriteErrorLine("flash.ps1: $($_.Exception.Message)")
    exit 1
}
