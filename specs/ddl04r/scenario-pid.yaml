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

  - name: PID works out P, I, D and their sum once in a cycle, and shows them where R9 to R12 say
    clause: manual 7, PID
    level: assumed
    tags: scenario
    steps:
      - write: { $a: [20, 30] }
      - scenario:
          - $fence
          - MATH IR 2 = $A
          - PID Coil 2, Meas IR 2, Set $B (KP=3, KI=5, KD=8, Time=2) -> IR 10, IR 11, IR 12, IR 13
      - mark: cycle
      - do: scan
      - read: { user.10..13: [3 * 10, 5 * 10 * 2, 8 * 10 / 2, 170] }
      - { do: feed, with: { in: "34, 30" } }
      - read: { user.10..13: [3 * -4, 100 + 5 * -4 * 2, 8 * -14 / 2, -8] }
        takes: 2s
        tolerance: 250ms
        since: cycle
      - { read: { user.10..13: [-12, 20, 0, 8] }, within: 2500ms }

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
      - mark: cycle
      - { read: { switch.2: 1 }, within: 300ms }
      - { read: { switch.2: 0 }, takes: 600ms, tolerance: 250ms, since: cycle }
      - { read: { switch.2: 1 }, takes: 2s, tolerance: 300ms, since: cycle }
      - { read: { switch.2: 0 }, takes: 2600ms, tolerance: 330ms, since: cycle }

  - name: PID's terms stop at the ends of their range, and a cycle time of 0 counts as 1 s
    clause: manual 7, PID
    level: assumed
    tags: scenario
    steps:
      - write: { $a: [-30000, 30000] }
      - scenario:
          - $fence
          - MATH IR 2 = $A
          - PID Coil 2, Meas IR 2, Set $B (KP=300, KI=300, KD=300, Time=0) -> IR 10, IR 11, IR 12, IR 13
      - mark: cycle
      - do: scan
      - read: { user.10..13: 32767, switch.2: 1 }
      - write: { $a: [30000, -30000] }
      - { read: { user.10..13: -32768 }, takes: 1s, tolerance: 200ms, since: cycle }
      - read: { switch.2: 0 }

  - name: PID shows no term whose register is 0
    clause: manual 7, PID
    level: assumed
    tags: scenario
    steps:
      - scenario: [IR 0 = -1, IR 2 = 0, IR 13 = 0, $fence]
      - do: scan
      - scenario: ["PID Coil 2, Meas IR 2, Set 7 (KP=3, KI=0, KD=0, Time=1) -> IR 0, IR 0, IR 0, IR 13"]
      - { read: { user.13: 21 }, within: $patience }
      - read: { user.0: -1 }
