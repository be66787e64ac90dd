# Chapter 7: PID. A is the measured value and B the set point. The regulator is in slot 2.
modrig: 1
before:
  - do: clear_data
  - write: { switch: 0 }
tests:
  - name: PID heats far below the set point, and not above it
    clause: manual 7, PID
    tags: scenario
    steps:
      - scenario:
          - $fence
          - MATH IR 2 = $A
          - PID Coil 2, Meas IR 2, Set $B (KP=10, KI=0, KD=0, Time=1)
      - cases:
          - { in: "-500, 500", coils: "0, 1, 0, 0" }
          - { in: "600, 500", coils: 0 }
        steps:
          - do: feed
          - { read: { switch: $coils }, within: 2500ms }
      - { read: { switch: 0 }, stays: 1200ms }

  - name: PID works out P, I, D and their sum once in a cycle, and shows them in R9 to R12
    clause: manual 7, PID
    level: assumed
    tags: scenario
    steps:
      - scenario:
          - $fence
          - MATH IR 2 = $A
          - PID Coil 2, Meas IR 2, Set $B (KP=3, KI=5, KD=8, Time=2)
      - { do: feed, with: { in: "20, 30" } }
      - { read: { slot.2.9..12: [3 * 10, 5 * 10 * 2, 8 * 10 / 2, 170] }, within: 2500ms }
      - mark: cycle
      - { do: feed, with: { in: "34, 30" } }
      - read: { slot.2.9..12: [3 * -4, 100 + 5 * -4 * 2, 8 * -14 / 2, -8] }
        takes: 2s
        tolerance: 400ms
        since: cycle
      - { read: { slot.2.9..12: [-12, 20, 0, 8] }, within: 2500ms }

  - name: PID keeps its coil on for MV percent of each cycle
    clause: manual 7, PID
    level: assumed
    tags: scenario
    steps:
      - write: { $a: [0, 30] }
      - scenario:
          - $fence
          - MATH IR 2 = $A
          - PID Coil 2, Meas IR 2, Set $B (KP=1, KI=0, KD=0, Time=2)
      - for: { state: [1, 0, 1] }
        steps: [{ read: { switch.2: $state }, within: 2500ms }]
      - mark: cycle
      - { read: { switch.2: 0 }, takes: 600ms, tolerance: 250ms, since: cycle }
      - { read: { switch.2: 1 }, takes: 2s, tolerance: 350ms, since: cycle }
