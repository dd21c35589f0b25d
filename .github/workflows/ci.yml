name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  DOTNET_CLI_TELEMETRY_OPTOUT: 1
  DOTNET_NOLOGO: 1
  AVALONIA_TELEMETRY_OPTOUT: 1

jobs:
  # In Debian, because Ubuntu has no package with SwiftShader. JACK needs the shared memory and the priorities.
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    container:
      image: buildpack-deps:bookworm
      options: --shm-size=1g --cap-add=SYS_NICE --ulimit rtprio=95 --ulimit memlock=-1
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: git config --global --add safe.directory '*'
      - run: .ci/run
      - run: .ci/oldest-onnxruntime
      - run: .ci/release
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: |
            artifacts/archives/*
            artifacts/packages/*

  windows:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet test
      # Builds the test ASIO driver with the runner's MinGW, registers it, and runs Tests/Windows. Nothing may skip.
      - run: >-
          dotnet test Tests/Cli --no-build
          --filter "FullyQualifiedName~EndToEnd.Windows&FullyQualifiedName!~OldVisualCpp"
        if: ${{ !cancelled() }}
        env:
          RTENC_TEST_NATIVE: 1
          RTENC_TEST_STRICT: 1

  # The runners have no GPU, so these two are built and never run.
  windows-gpu-builds:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet run build/archives.cs -- win-x64 --compute directml
      - uses: actions/upload-artifact@v4
        with:
          name: directml
          path: artifacts/archives/*.zip
      - run: dotnet build Inference/Training -c Release -p:Torch=cuda
