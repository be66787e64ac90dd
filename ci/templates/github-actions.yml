# Copy to .github/workflows/modrig.yml. The runner is the machine on the bench, and has modrig on its
# PATH. Do not let pull requests from forks start it: they could run anything there.
name: modrig

on:
  push:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  conformance:
    runs-on: [self-hosted, linux, modrig]
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false

      - name: Build the firmware
        run: make firmware.elf

      # With exec, modrig gets the signal that cancels the job, and puts the device back.
      - name: Test it on the bench
        run: >-
          exec modrig run device.yaml --rig /etc/modrig/bench.yaml --firmware firmware.elf
          --lock-timeout 30min --captures reports/captures
          --junit reports/junit.xml --html reports/report.html --json reports/record.json

      - name: Upload the reports
        if: always()
        uses: actions/upload-artifact@v4
        with:
          name: modrig
          path: reports/
