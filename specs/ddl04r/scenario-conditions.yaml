# Chapter 7: IF, IFAND, IFOR and THRS. A slot may remember an edge from an earlier program, so each
# test first lets it see a false condition.
modrig: 1
before:
  - do: clear_data
procedures:
  # Coming from the inputs `off`, the inputs `in` give the results `out`.
  edge_gives:
    - { do: feed, with: { in: $off } }
    - do: forget
    - do: gives
tests:
  - name: IF, IFAND and IFOR compare with $op $k
    clause: manual 7, IF, IFAND and IFOR
    tags: scenario
    cases:
      - { op: "==", k: 5, off: 0 }
      - { op: "!=", k: 5, off: 5 }
      - { op: ">", k: 5, off: 0 }
      - { op: "<", k: 5, off: 9 }
      - { op: ">=", k: -5, off: -9 }
      - { op: "<=", k: -5, off: 0 }
      - { op: "&&", k: 6, off: 0 }
      - { op: "||", k: 0, off: 0 }
    steps:
      - scenario:
          - IF ($A $op $k) THEN HR 1021 = 1
          - IFAND ($A $op $k) && (1 == 1) THEN HR 1022 = 1
          - IFAND (1 == 1) && ($A $op $k) THEN HR 1023 = 1
          - IFOR ($A $op $k) || (0 == 1) THEN HR 1024 = 1
          - IFOR (0 == 1) || ($A $op $k) THEN HR 1025 = 1
          - $fence
      - for: { in: [$(k - 1), $k, $(k + 1), -32768, 32767] }
        steps:
          - { do: feed, with: { in: $off } }
          - do: forget
          - do: feed
          - read: { holding 1021..1025: $in $op $k }

  - name: "&& and || take any value but 0 as true"
    clause: manual 7, IF
    tags: scenario
    steps:
      - scenario: [IF ($A && $B) THEN $X = 1, IF ($A || $B) THEN $Y = 1, $fence]
      - steps: [{ do: edge_gives, with: { off: "0, 0" } }]
        cases:
          - { in: "0, 0", out: "0, 0" }
          - { in: "256, 0", out: "0, 1" }
          - { in: "0, -1", out: "0, 1" }
          - { in: "1, 2", out: "1, 1" }
          - { in: "-1, 1", out: "1, 1" }

  - name: "! is true of 0"
    clause: manual 7, IF, IFAND and IFOR
    tags: scenario
    steps:
      - scenario:
          - IF ($A ! $B) THEN $X = 1
          - IFAND ($A ! 0) && ($A ! 0) THEN $Y = 1
          - IFOR ($A ! 1) || ($A ! 1) THEN $Z = 1
          - $fence
      - { do: edge_gives, with: { off: "1, 1", in: "0, 0", out: "1, 1, any" } }
      - { do: edge_gives, with: { off: "1, 1", in: "-2, -2", out: "0, any, 0" } }
      # The manual does not say which operand it looks at.
      - level: assumed
        steps: [{ do: edge_gives, with: { off: "1, 1" } }]
        cases:
          - { in: "0, 1", out: "1, 1, 1" }
          - { in: "2, 0", out: "0, 0, 0" }

  - name: IFAND needs both conditions, and IFOR either
    clause: manual 7, IFAND and IFOR
    tags: scenario
    steps:
      - scenario:
          - IFAND ($A > 10) && ($B < -20) THEN $X = $C
          - IFOR ($A > 10) || ($B < -20) THEN $Y = $C
          - $fence
      - steps: [{ do: edge_gives, with: { off: "0, 0" } }]
        cases:
          - { in: "10, -20, 7", out: "0, 0" }
          - { in: "11, -20, 7", out: "0, 7" }
          - { in: "10, -21, 8", out: "0, 8" }
          - { in: "11, -21, -9", out: "-9, -9" }

  - name: IF, IFAND and IFOR assign once each time that the condition comes true
    clause: manual 7, IF, IFAND and IFOR
    tags: scenario
    steps:
      - scenario:
          - IF ($A > 0) THEN $X = $B
          - IFAND ($A > 0) && ($A < 9) THEN $Y = $B
          - IFOR ($A == 1) || ($A == 2) THEN $Z = $B
          - $fence
      - { do: edge_gives, with: { off: "0, 5", in: "1, 5", out: "5, 5, 5" } }
      - { do: gives, with: { in: "2, 6", out: "5, 5, 5" } }
      # There is no "else".
      - { do: gives, with: { in: "0, 6", out: "5, 5, 5" } }
      - { do: gives, with: { in: "1, 6", out: "6, 6, 6" } }
      - do: forget
      - { do: gives, with: { in: "1, 6", out: "0, 0, 0" } }

  - name: each slot remembers its own edge
    clause: manual 7, IF
    tags: scenario
    steps:
      - scenario:
          - IF ($A == 1) THEN $X = 1
          - $fence
          - "32: IF ($B == 1) THEN $Y = 1"
          - "64: IF ($C == 1) THEN $Z = 1"
      - { do: edge_gives, with: { off: "0, 0, 0", in: "1, 0, 0", out: "1, 0, 0" } }
      - { do: edge_gives, with: { off: "1, 0, 0", in: "1, 1, 0", out: "0, 1, 0" } }
      - { do: edge_gives, with: { off: "1, 1, 0", in: "1, 1, 1", out: "0, 0, 1" } }

  - name: THRS switches on above the threshold, and off below it less the hysteresis
    clause: manual 7, THRS
    tags: scenario
    steps:
      - scenario:
          - THRS $X = 0 or 1, In $A th $B ± 10 inv 0
          - THRS $Y = 0 or 1, In $A th $B ± 10 inv 1
          - THRS $Z = 0 or 1, In $A th $B ± 0 inv 0
          - $fence
      - { do: feed, with: { in: "200, 100" } }
      - steps: [do: gives]
        cases:
          - { in: 0, out: "0, 1, 0" }
          - { in: 100, out: "0, 1, 0" }
          - { in: 101, out: "1, 0, 1" }
          - { in: 100, out: "1, 0, 1" }
          - { in: 99, out: "1, 0, 0" }
          - { in: 90, out: "1, 0, 0" }
          - { in: 89, out: "0, 1, 0" }
          - { in: "-100, -100", out: "0, 1, 0" }
          - { in: -99, out: "1, 0, 1" }
          - { in: -110, out: "1, 0, 0" }
          - { in: -111, out: "0, 1, 0" }
          - { in: 32767, out: "1, 0, 1" }
      # The lower threshold is below the least value, and does not wrap round.
      - { do: gives, with: { in: "-32768, -32760", out: "1, 0, 0" }, level: assumed }

  - name: THRS acts once, so the master can switch its coil back
    clause: manual 7, THRS
    tags: scenario
    steps:
      - write: { switch.1: 0 }
      - scenario: ["THRS Coil 1 = 0 or 1, In $A th 100 ± 10 inv 0", $fence]
      - { do: feed, with: { in: 0 } }
      - { do: feed, with: { in: 101 } }
      - read: { switch.1: 1 }
      - write: { switch.1: 0 }
      - { do: feed, with: { in: 150 } }
      - read: { switch.1: 0 }
      - { do: feed, with: { in: 50 } }
      - write: { switch.1: 1 }
      - { do: feed, with: { in: 40 } }
      - read: { switch.1: 1 }
