# Chapter 7: the 15 operations of FLOAT. Values are in thousandths and angles in radians.
# The manual does not say how results are rounded, so they may be 1 off.
modrig: 1
before:
  - do: clear_data
tests:
  - name: FLOAT = copies operand 2
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [raw 2 3 1021 3 1002 0 3 1003, $fence] # FLOAT X = B, with A as operand 1
      - steps: [do: gives]
        cases:
          - { in: "7, 1234", out: 1234 +- 1 }
          - { in: "7, -32000", out: -32000 +- 1 }

  - name: FLOAT SIN gives the sine
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = SIN $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 1571, out: 1000 +- 1 }
          - { in: 0, out: 0 +- 1 }
          - { in: 500, out: 479 +- 1 }
          - { in: -1000, out: -841 +- 1 }
          - { in: 4000, out: -757 +- 1 }
          - { in: 32767, out: 976 +- 1 }

  - name: FLOAT COS gives the cosine
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = COS $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 0, out: 1000 +- 1 }
          - { in: 500, out: 878 +- 1 }
          - { in: -1000, out: 540 +- 1 }
          - { in: 3142, out: -1000 +- 1 }
          - { in: -32768, out: 217 +- 1 }

  - name: FLOAT TAN gives the tangent
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = TAN $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 785, out: 999 +- 1 }
          - { in: 0, out: 0 +- 1 }
          - { in: -1200, out: -2572 +- 1 }
          - { in: 2000, out: -2185 +- 1 }
          - { in: 1500, out: 14101 +- 1 }

  - name: FLOAT ASIN gives the arc sine
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = ASIN $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 500, out: 524 +- 1 }
          - { in: 0, out: 0 +- 1 }
          - { in: -800, out: -927 +- 1 }
          - { in: 1000, out: 1571 +- 1 }

  - name: FLOAT ACOS gives the arc cosine
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = ACOS $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 500, out: 1047 +- 1 }
          - { in: 1000, out: 0 +- 1 }
          - { in: -800, out: 2498 +- 1 }
          - { in: -1000, out: 3142 +- 1 }

  - name: FLOAT ATAN gives the arc tangent
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = ATAN $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 500, out: 464 +- 1 }
          - { in: 0, out: 0 +- 1 }
          - { in: -1000, out: -785 +- 1 }
          - { in: 32767, out: 1540 +- 1 }

  - name: FLOAT SINH gives the hyperbolic sine
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = SINH $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 500, out: 521 +- 1 }
          - { in: 0, out: 0 +- 1 }
          - { in: -2000, out: -3627 +- 1 }
          - { in: 4000, out: 27290 +- 1 }

  - name: FLOAT COSH gives the hyperbolic cosine
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = COSH $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 0, out: 1000 +- 1 }
          - { in: 500, out: 1128 +- 1 }
          - { in: -2000, out: 3762 +- 1 }
          - { in: 4000, out: 27308 +- 1 }

  - name: FLOAT TANH gives the hyperbolic tangent
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = TANH $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 500, out: 462 +- 1 }
          - { in: 0, out: 0 +- 1 }
          - { in: -2000, out: -964 +- 1 }
          - { in: 20000, out: 1000 +- 1 }

  - name: FLOAT EXP gives the exponential
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = EXP $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 0, out: 1000 +- 1 }
          - { in: 1000, out: 2718 +- 1 }
          - { in: -1000, out: 368 +- 1 }
          - { in: 3400, out: 29964 +- 1 }

  - name: FLOAT LN gives the natural logarithm
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = LN $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 2718, out: 1000 +- 1 }
          - { in: 1000, out: 0 +- 1 }
          - { in: 1, out: -6908 +- 1 }
          - { in: 32767, out: 3489 +- 1 }

  - name: FLOAT LOG gives the decimal logarithm
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = LOG $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 10000, out: 1000 +- 1 }
          - { in: 1000, out: 0 +- 1 }
          - { in: 1, out: -3000 +- 1 }
          - { in: 2000, out: 301 +- 1 }

  - name: FLOAT POW raises operand 1 to the power of operand 2
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = $A POW $B, $fence]
      - steps: [do: gives]
        cases:
          - { in: "2000, 3000", out: 8000 +- 1 }
          - { in: "9000, 500", out: 3000 +- 1 }
          - { in: "4000, -1000", out: 250 +- 1 }
          - { in: "1500, 0", out: 1000 +- 1 }
          - { in: "-1500, 3000", out: -3375 +- 1 }

  - name: FLOAT SQRT gives the square root
    clause: manual 7, FLOAT
    tags: scenario
    steps:
      - scenario: [FLOAT $X = SQRT $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 2000, out: 1414 +- 1 }
          - { in: 0, out: 0 +- 1 }
          - { in: 250, out: 500 +- 1 }
          - { in: 32767, out: 5724 +- 1 }

  - name: FLOAT rounds to the nearest, stops at the ends of the range, and gives 0 for no result
    clause: manual 7, FLOAT
    level: assumed
    tags: scenario
    steps:
      - scenario: [FLOAT $X = SINH $A, FLOAT $Y = SQRT $A, FLOAT $Z = LN $A, $fence]
      - steps: [do: gives]
        cases:
          - { in: 2000, out: "3627, 1414, 693" }
          - { in: -2000, out: "-3627, 0, 0" }
          - { in: 7000, out: "32767, 2646, 1946" }
          - { in: -7000, out: "-32768, 0, 0" }
          - { in: 0, out: "0, 0, -32768" }
