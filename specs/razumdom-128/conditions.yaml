# The nine comparisons of IFG and IFE, and how IFE acts. IFG as a call is in jumps.yaml.
modrig: 1
tests:
  - name: IFG jumps if a $op b, and goes on otherwise
    clause: manual 4, 6 IFG
    tags: scenario
    for: { op: ["==", "!=", ">", "<", ">=", "<=", "&&", "||"] }
    steps:
      - do: load_branch
      - cases:
          - { x: 5, y: 5 }
          - { x: 6, y: 5 }
          - { x: 0, y: 0 }
          - { x: 4, y: 5 }
          - { x: 1, y: -1 }
          - { x: 0, y: 256 }
          - { x: 1, y: 2 }
          - { x: -7, y: 0 }
          - { x: 32767, y: -32768 }
          - { x: -32768, y: 32767 }
          - { x: -3, y: -3 }
        steps:
          - do: branch
            with: { taken: $x $op $y }

  - name: IFG ! jumps if its operand is 0
    clause: manual 6 IFG
    tags: scenario
    steps:
      - do: load_branch
        with: { op: "!" }
      - for: { x: [0, 1, 0, 256, -1] }
        steps:
          - do: branch
            with: { y: $x, taken: $x == 0 }
      - cases: [{ x: 0, y: 5, taken: 1 }, { x: 5, y: 0, taken: 0 }]
        level: assumed # only the first operand counts, as with ~
        steps:
          - do: branch

  - name: IFE assigns when each of its comparisons comes true, and only then
    clause: manual 6 IFE
    tags: scenario
    steps:
      - write: { holding $a: [0, 0] }
      - scenario:
          - IFE (HR $a == HR $b) THEN HR $out = 1
          - IFE (HR $a != HR $b) THEN HR $(out + 1) = 1
          - IFE (HR $a > HR $b) THEN HR $(out + 2) = 1
          - IFE (HR $a < HR $b) THEN HR $(out + 3) = 1
          - IFE (HR $a >= HR $b) THEN HR $(out + 4) = 1
          - IFE (HR $a <= HR $b) THEN HR $(out + 5) = 1
          - IFE (HR $a ! HR $a) THEN HR $(out + 6) = 1
          - IFE (HR $a && HR $b) THEN HR $(out + 7) = 1
          - IFE (HR $a || HR $b) THEN HR $(out + 8) = 1
      - wait: $scan
      # One operand changes at a time, so that no pass sees a pair that is not listed.
      - cases:
          #                                  == != >  <  >= <= !  && ||
          - { side: $a, x: 5, assigned: "0, 1, 1, 0, 0, 0, 0, 0, 1" } # 5, 0
          - { side: $b, x: 4, assigned: "0, 0, 0, 0, 0, 0, 0, 1, 0" } # 5, 4
          - { side: $b, x: 5, assigned: "1, 0, 0, 0, 0, 1, 0, 0, 0" } # 5, 5
          - { side: $b, x: 6, assigned: "0, 1, 0, 1, 0, 0, 0, 0, 0" } # 5, 6
          - { side: $a, x: 6, assigned: "1, 0, 0, 0, 1, 0, 0, 0, 0" } # 6, 6
          - { side: $a, x: -1, assigned: "0, 1, 0, 1, 0, 0, 0, 0, 0" } # -1, 6
          - { side: $b, x: -2, assigned: "0, 0, 1, 0, 1, 0, 0, 0, 0" } # -1, -2
          - { side: $a, x: 0, assigned: "0, 0, 0, 0, 0, 0, 1, 0, 0" } # 0, -2
          - { side: $b, x: 0, assigned: "1, 0, 0, 0, 0, 1, 0, 0, 0" } # 0, 0
          - { side: $b, x: 2, assigned: "0, 1, 0, 1, 0, 0, 0, 0, 1" } # 0, 2
          - { side: $a, x: 1, assigned: "0, 0, 0, 0, 0, 0, 0, 1, 0" } # 1, 2
        steps:
          - write: { holding $out..$(out + 8): 0, holding $side: $x }
          - wait: $scan
          - read: { holding $out..$(out + 8): $assigned }

  - name: IFE assigns the value of that moment, and again only after the condition was false
    clause: manual 6 IFE
    tags: scenario
    steps:
      - write: { holding $go: 0, holding $a: -11, holding $out: 7 }
      - scenario: [IFE (HR $go > 0) THEN HR $out = HR $a]
      - read: { holding $out: 7 }
        stays: $scan
      - write: { holding $go: 1 }
      - read: { holding $out: -11 }
        within: $soon
      - write: { holding $a: 22 }
      - for: { x: [2, 0] }
        steps:
          - write: { holding $go: $x }
          - read: { holding $out: -11 }
            stays: $scan
      - write: { holding $go: 1 }
      - read: { holding $out: 22 }
        within: $soon

  - name: IFE with PC as its target jumps, once
    clause: manual 3, 6 IFE
    tags: scenario
    steps:
      # The manual does not say whether R7 or R9 names the slot.
      - do: jump_once
        with: { value: 3 }

  - name: IFE jumps to the slot in R7, as TIMER does to that in R5
    clause: manual 6 IFE
    level: assumed
    tags: scenario
    steps:
      - do: jump_once
        with: { value: 1 }

procedures:
  load_branch:
    - scenario:
        - IFG (HR $a $op HR $b) THEN GOTO 3
        - MOV IR 100 = 0
        - GOTO 0
        - MOV IR 100 = 1
  branch:
    - write: { holding $a: [$x, $y] }
    - read: { ir.100: $taken }
      within: $soon
  jump_once:
    - write: { holding $go: 0, holding $out: 0 }
    - scenario:
        - IFE (HR $go == 1) THEN PC 3 = $value
        - GOTO 0
        - MATH HR $out = HR $out + 100
        - MATH HR $out = HR $out + 1
    - for: { count: [1, 2] }
      steps:
        - write: { holding $go: 0 }
        - read: { holding $out: $count - 1 }
          stays: $scan
        - write: { holding $go: 1 }
        - wait: $scan
        - read: { holding $out: $count }
