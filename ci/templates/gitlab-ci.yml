# Copy into .gitlab-ci.yml. The runner is the machine on the bench, with the shell executor, and has
# modrig on its PATH.
conformance:
  tags: [modrig]
  resource_group: modrig-bench
  timeout: 60 minutes
  script:
    - make firmware.elf
    - >-
      modrig run device.yaml --rig /etc/modrig/bench.yaml --firmware firmware.elf
      --lock-timeout 30min --captures reports/captures
      --junit reports/junit.xml --html reports/report.html --json reports/record.json
  artifacts:
    when: always
    paths: [reports/]
    reports:
      junit: reports/junit.xml
