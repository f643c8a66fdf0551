# Builds the image for flash.ps1 -Image with nanoFramework's own build tasks. It is linted, but has never run on GitHub.
name: firmware

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  image:
    runs-on: windows-2022
    env:
      # This release of the Visual Studio extension has metadata processor 3.0.100, whose images are for runtime 1.
      EXTENSION: v2022.14.1.5
    steps:
      - uses: actions/checkout@3d3c42e5aac5ba805825da76410c181273ba90b1 # v7.0.1
        with:
          persist-credentials: false
      - uses: microsoft/setup-msbuild@30375c66a4eea26614e0d39710365f22f8b0af57 # v3.0.0
      - uses: nuget/setup-nuget@b26b823c478ee115be5c9403e62c90b0bf943843 # v3.1.0
        with:
          nuget-version: 6.14.0

      # The nanobuild action cannot be held to a release: it installs the newest, and since v1.18 the newest preview.
      - name: Unpack the nanoFramework build tasks
        run: |
          $releases = 'https://github.com/nanoframework/nf-Visual-Studio-extension/releases/download'
          Invoke-WebRequest "$releases/$env:EXTENSION/nanoFramework.Tools.VS2022.Extension.vsix" -OutFile "$env:RUNNER_TEMP/extension.zip"
          Expand-Archive "$env:RUNNER_TEMP/extension.zip" "$env:RUNNER_TEMP/extension"
          Move-Item -LiteralPath (Join-Path $env:RUNNER_TEMP 'extension/$MSBuild/nanoFramework/v1.0') "$env:RUNNER_TEMP/tasks"
      - run: nuget restore firmware/Esp32/packages.config -PackagesDirectory packages -NonInteractive
      - run: >-
          msbuild firmware/Esp32/XorPod.Esp32.nfproj -nologo -verbosity:minimal -property:Configuration=Release
          "-property:NanoFrameworkProjectSystemPath=$env:RUNNER_TEMP/tasks/"
      - uses: actions/upload-artifact@bbbca2ddaa5d8feaa63e36b76fdaad77386f024f # v7.0.0
        with:
          name: XorPod.Esp32
          path: firmware/Esp32/bin/Release/XorPod.Esp32.bin
          if-no-files-found: error
