# Chapter 7: a program needs no traffic to keep going. The master stays silent, and the program notes
# in X the second of the clock in which it saw a change. Two passes must take less than that second.
modrig: 1
before:
  - write: { holding 93: [15, 2, 6, 21, 10, 20, 33] }
  - do: clear_data
  # A timer that is still counting would keep a lazy engine awake.
  - scenario: [FOR (IR 0 = 0 TO 15) GOTO 3, "PTRW Timer[IR 0] = 0", GOTO 0, $fence]
  - do: scan
procedures:
  seen_in_second_30:
    - do: forget
    - write: { holding 93: [15, 2, 6, 21, 10, 20, 29] }
    - wait: 2200ms
    - read: { $x: 30 }
tests:
  - name: while the bus is silent, the next pass sees what a later slot wrote to $operand
    for: { operand: [IR 0, HR 1002, HR 5, HR 9, HR 98] }
    clause: manual 7
    level: assumed
    tags: scenario
    steps:
      # The outputs stay dark, so nothing changes but the operand.
      - write: { level: 0, master: 0 }
      - { read: { output: 0 }, within: 2.4s }
      - scenario:
          - IF ($operand == 30) THEN $X = IR 9010
          - MATH $operand = IR 9010
          - FLOAT Coil 0 = SIN 0 # Slow, and with no effect
          - GOTO 0
      - do: seen_in_second_30

  - name: while the bus is silent, a program sees a timer run out
    clause: manual 7
    level: assumed
    tags: scenario
    steps:
      - scenario:
          - IF (Timer 0 == 0) THEN $X = IR 9010
          - RTC every minute, D=0, H=0:0:30 TO Timer 0 = 4
      - do: seen_in_second_30

  # The ramp puts the change in the middle of a pass, after the slot that looks for it.
  - name: while the bus is silent, a slow program sees $what
    cases:
      - { what: a ramp end, condition: IR 9022 == 50, start: 30, to: 50, step: 1 }
      - { what: a second begin just after a ramp ends, condition: IR 9010 == 30, start: 29, to: 1, step: 997 }
    clause: manual 7
    level: assumed
    tags: scenario
    steps:
      - { do: settle, with: { levels: 0 } }
      - write: { ramp.1: $step }
      - scenario:
          - IF ($condition) THEN $X = IR 9010
          - RTC every minute, D=0, H=0:0:$start TO HR 5 = $to
          - FLOAT IR 1 = SIN 0
          - FLOAT IR 2 = COS 0
          - FLOAT IR 3 = TAN 0
          - FLOAT IR 4 = EXP 0
          - FLOAT IR 5 = SINH 0
          - FLOAT IR 6 = COSH 0
          - GOTO 0
      - do: seen_in_second_30
