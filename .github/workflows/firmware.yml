# Builds the image for flash.ps1 -Image by nanoFramework's official route. Untried: it has never run on GitHub.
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
    # nanobuild installs into Visual Studio 2022.
    runs-on: windows-2022
    steps:
      - uses: actions/checkout@v4
      - uses: nanoframework/nanobuild@v1
        with:
          gitHubAuth: ${{ github.token }}
      - uses: microsoft/setup-msbuild@v2
      - uses: nuget/setup-nuget@v2
      - run: nuget restore firmware/Esp32/packages.config -PackagesDirectory packages
      - run: msbuild firmware/Esp32/XorPod.Esp32.nfproj -nologo -verbosity:minimal -property:Configuration=Release
      - uses: actions/upload-artifact@v4
        with:
          name: XorPod.Esp32
          path: firmware/Esp32/bin/Release/XorPod.Esp32.bin
          if-no-files-found: error
