# Running a program. Times are `assumed`, since the manual gives rates and holds no unit: a rate of
# 600 is taken as 60.0 degrees a minute, which is 10 steps of the setpoint in a second.
modrig: 1
vars:
  p: 3
before:
  - do: empty_program
finally:
  - write: { command: stop }

tests:
  - name: start runs the program, and stop ends that
    clause: manual 5
    steps:
      - do: long_climb
      - read: { status.running: 0, command: 0 }
      - write: { command: start }
      - read: { status.running: 1, command: 1, status.programmed: 1 }
        within: $soon
      - write: { command: stop }
      - read: { status.running: 0, command: 0, status.programmed: 1 }
        within: $soon

  - name: a broadcast starts the program
    clause: manual 5, manual 3.2
    steps:
      - do: long_climb
      - write: { command: start }
        unit: 0
      - read: { status.running: 1 }

  - name: continue takes a stopped program up where it was, and start from its beginning
    clause: manual 5
    steps:
      - do: reach_second_segment
      - write: { command: stop }
      - wait: 1500ms
      - write: { command: continue }
      - read: { status.running: 1, command: 1, segments_done: second, setpoint: reached..reached + 10 }
      - write: { command: stop }
      - write: { command: start }
      - read: { setpoint: origin - 5..origin + 10, segments_done: second - 1, status.running: 1 }

  - name: start begins a running program again, and continue leaves it alone
    clause: manual 5
    steps:
      - do: reach_second_segment
      - write: { command: continue }
      - read: { segments_done: second, setpoint: reached..reached + 10 }
      - write: { command: start }
      - read: { setpoint: origin - 5..origin + 10, segments_done: second - 1 }

  - name: program $p runs when it is the one selected
    for: { p: [1, 2, 15] }
    clause: manual 5
    steps:
      - do: segment
        with: { x: 1, rate: 999, goal: origin + 3 + $p, flags: 0 }
      - do: hold
        with: { x: 2 }
      - write: { command: start }
      - read: { setpoint: origin + 3 + $p }
        within: 5s
      - read: { setpoint: origin + 3 + $p, status.running: 1 }
        stays: 500ms

  - name: at a rate of $rate, the setpoint moves by $by steps in 3 s and stays there
    cases: [{ rate: 600, by: 30 }, { rate: 600, by: -30 }, { rate: 960, by: 48 }, { rate: 200, by: 10 }]
    clause: manual 5
    level: assumed
    steps:
      - do: segment
        with: { x: 1, goal: origin + $by, flags: 0 }
      - do: hold
        with: { x: 2 }
      - write: { command: start }
      - mark: started
      - read: { setpoint: origin + $by / 2 }
        within: 2s
      - read: { setpoint: origin + $by, segments_done: 1 }
        takes: 3s
        tolerance: 200ms
        since: started
      - read: { setpoint: origin + $by, status.soft_start: 0 }
        stays: 500ms

  - name: all 15 segments run in turn, and then the program ends
    clause: manual 5
    steps:
      - for: { x: 1..15 }
        steps:
          - do: segment
            with: { rate: 600, goal: origin + 8 * $x, flags: 0 }
      - write: { command: start }
      - for: { x: 1..14 }
        steps:
          - read: { segments_done: $x }
            within: 2s
            level: assumed
          - read: { setpoint: origin + 8 * $x..origin + 8 * $x + 8, status.running: 1 }
            level: assumed
      - read: { status.running: 0, command: 0 }
        within: 15s
      - read: { segments_done: 15, repeats_left: 0 }
        level: assumed

  - name: a program with 3 repeats runs three times, and counts them down
    clause: manual 5
    steps:
      - do: segment
        with: { x: 1, rate: 600, goal: origin + 10, flags: 0 }
      - do: segment
        with: { x: 2, rate: 600, goal: origin, flags: 0 }
      - write: { repeats.$p: 3, command: start }
      - mark: started
      - save: { first: repeats_left }
      - check: { first: 2 or 3 }
      - for: { pass: [1, 2] }
        steps:
          - read: { repeats_left: first - $pass, status.running: 1 }
            within: 4s
      - read: { status.running: 0 }
        takes: 6s
        since: started
        level: assumed
      - read: { repeats.$p: 3 }

  - name: a segment with a rate of 0 holds the setpoint for its time, in minutes
    clause: manual 5
    level: assumed
    tags: slow
    steps:
      - do: segment
        with: { x: 1, rate: 600, goal: origin + 10, flags: 0 }
      - do: segment
        with: { x: 2, rate: 0, goal: 2, flags: 0 }
      - do: hold
        with: { x: 3 }
      - write: { command: start }
      - mark: started
      - read: { segments_done: 1 }
        within: 2s
      - read: { setpoint: origin + 10 }
        stays: 115s
      - read: { segments_done: 2 }
        takes: 121s
        tolerance: 1%
        since: started

  - name: a setpoint $way than the blocking band from the measurement blocks the program
    cases: [{ way: further up, sign: 1 }, { way: further down, sign: -1 }]
    clause: manual 5
    steps:
      - input: { main_input: origin * 10 }
      - do: segment
        with: { x: 1, rate: 600, goal: origin + $sign * 500, flags: 0x10 }
      - write: { blocking_band.$p: 10, command: start }
      - read: { status.blocked: 0 }
      - read: { status.blocked: 1 }
        within: 5s
      - save: { waiting: setpoint }
      - check: { (waiting - origin) * $sign: 10..12 }
      - read: { setpoint: waiting, status.blocked: 1 }
        stays: 1s
      - input: { main_input: (origin + $sign * 15) * 10 }
      - read: { setpoint: origin + $sign * 26 +- 1, status.blocked: 1 }
        within: 5s

  - name: a segment without the blocking bit ignores the band
    clause: manual 5
    steps:
      - do: segment
        with: { x: 1, rate: 600, goal: origin + 500, flags: 0x0F }
      - write: { blocking_band.$p: 5, command: start }
      - read: { setpoint: origin + 15..origin + 500, status.blocked: 0 }
        within: 5s

  - name: the binary input can end the program
    clause: manual 5
    steps:
      - input: { contact: 0 }
      - do: long_climb
      - write: { contact_function: end_program, command: start }
      - read: { status.running: 1 }
        stays: 300ms
      - input: { contact: 1 }
      - read: { status.running: 0 }
        within: $soon
      - input: { contact: 0 }
      - read: { status.running: 0 }
        stays: 500ms

  - name: the binary input can halt the program at its last setpoint
    clause: manual 5
    level: assumed
    steps:
      - input: { contact: 0 }
      - do: long_climb
      - write: { contact_function: pause_program, command: start }
      - wait: 500ms
      - input: { contact: 1 }
      - wait: $soon
      - save: { halted: setpoint }
      - check: { halted - origin: 3..30 }
      - read: { setpoint: halted }
        stays: 1s
      - input: { contact: 0 }
      - read: { setpoint: halted + 5..halted + 15 }
        within: $soon
