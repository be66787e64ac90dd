# Chapter 7: the scenario engine's registers, its notation, and what its tests share.
# docs/scenarios.md explains both, and lists what is assumed.
modrig: 1

registers:
  - name: slot
    description: R0 to R12 of each scenario. Arbitrary words would run, so no writes are derived
    table: holding
    address: 100
    count: [78, 13]
    stride: [20, 1]
    type: i16
    derive: reads
    clause: manual 7
  - name: user
    description: The variables of a program
    table: input
    address: 0
    count: 1000
    type: i16
    volatile: true
    clause: manual 7

scenarios:
  address: 100
  slots: 78
  stride: 20
  words: 13
  park: GOTO 0
  symbols:
    source: { "": 0, Const: 0, Co: 1, Coil: 1, DI: 2, HR: 3, IR: 4, Tim: 5, Timer: 5 }
    target: { Co: 1, Coil: 1, HR: 3, IR: 4, Tim: 5, Timer: 5 }
    array: { Co: 1, Coil: 1, DI: 2, HR: 3, IR: 4, Tim: 5, Timer: 5 }
    outcome: { Co: 1, Coil: 1, HR: 3, IR: 4, Tim: 5, Timer: 5, PC: 6 }
    operator:
      { "+": 4, "-": 5, "*": 6, "/": 7, "%": 8, "&": 11, "|": 12, "^": 13, "<<": 14, ">>": 15,
        "~=": 16, POW: 17, MIN: 19, MED: 20, MAX: 21, LIMIT: 22 }
    unary: { "": 0, "~": 1, SQRT: 18, ABS: 23 }
    step: { "++": 2, "--": 3 }
    accumulate: { "+=": 9, "-=": 10 }
    function:
      { SIN: 1, COS: 2, TAN: 3, ASIN: 4, ACOS: 5, ATAN: 6, SINH: 7, COSH: 8, TANH: 9, EXP: 10,
        LN: 11, LOG: 12, SQRT: 14 }
    comparison: { "==": 0, "!=": 1, ">": 2, "<": 3, ">=": 4, "<=": 5, "!": 6, "&&": 7, "||": 8 }
    schedule:
      { never: 0, monthly: 1, weekly: 2, daily: 3, hourly: 4, every minute: 5,
        Нет: 0, Ежемесячно: 1, Еженедельно: 2, Ежедневно: 3, Каждый час: 4, Каждую минуту: 5 }
  forms:
    NOP: { R0: 0 }
    "MATH {R1.2:target} = {R3.4:source} {R5:operator} {R6.7:source}": { R0: 1 }
    "MATH {R1.2:target} = {R5:unary} {R3.4:source}": { R0: 1 }
    "MATH {R1.2:target} {R5:step}": { R0: 1 }
    "MATH {R1.2:target} {R5:accumulate} {R3.4:source}": { R0: 1 }
    "{R1.2:target} = {R3.4:source}": { R0: 1 }
    "FLOAT {R1.2:target} = {R5:function} {R3.4:source}": { R0: 2 }
    "FLOAT {R1.2:target} = {R3.4:source} POW {R6.7:source}": { R0: 2, R5: 13 }
    "FLOAT {R1.2:target} = {R6.7:source}": { R0: 2 }
    "PTRW {R1:target} [{R2.3:source}] = {R4.5:source}": { R0: 3 }
    "PTR {R1:target} [{R2.3:source}] = {R4.5:source}": { R0: 3 }
    "PTRR {R4.5:target} = {R1:array} [{R2.3:source}]": { R0: 4 }
    "PTRS {R4.5:target} = {R1:array} [{R2.3:source}]": { R0: 4 }
    "FOR (IR {R1} = {R2.3:source} TO {R2.4:source}) GOTO {R5}": { R0: 5 }
    "FOR (IR {R1} = {R2.3:source}; IR {R1} <= {R2.4:source}; IR {R1}++) GOTO {R5}": { R0: 5 }
    "{R1.2:target} = SEL ({R3.4:source}) ? {R5.6:source} : {R7.8:source} : {R9.10:source} : {R11.12:source}":
      { R0: 6 }
    "IF ({R1.2:source} {R3:comparison} {R4.5:source}) THEN {R6.7:outcome} = {R8.9:source}": { R0: 7 }
    "IFE ({R1.2:source} {R3:comparison} {R4.5:source}) THEN {R6.7:outcome} = {R8.9:source}": { R0: 7 }
    "IF ({R1.2:source} {R3:comparison} {R4.5:source}) THEN PC {R7}": { R0: 7, R6: 6 }
    "IFAND ({R1.2:source} {R3:comparison} {R4}) && ({R5.6:source} {R7:comparison} {R8}) THEN {R9.10:outcome} = {R11.12:source}":
      { R0: 8 }
    "IFAND ({R1.2:source} {R3:comparison} {R4}) && ({R5.6:source} {R7:comparison} {R8}) THEN PC {R10}":
      { R0: 8, R9: 6 }
    "IFOR ({R1.2:source} {R3:comparison} {R4}) || ({R5.6:source} {R7:comparison} {R8}) THEN {R9.10:outcome} = {R11.12:source}":
      { R0: 9 }
    "IFOR ({R1.2:source} {R3:comparison} {R4}) || ({R5.6:source} {R7:comparison} {R8}) THEN PC {R10}":
      { R0: 9, R9: 6 }
    "GOTO {R1}": { R0: 10 }
    "CALL {R1}": { R0: 11 }
    RETURN: { R0: 12 }
    "THRS {R1.2:target} = 0 or 1, In {R3.4:source} th {R5.6:source} ± {R7} inv {R8:0..1}": { R0: 13 }
    "THRS {R1.2:target} = 0 or 1, In {R3.4:source} th {R5.6:source} +- {R7} inv {R8:0..1}": { R0: 13 }
    "TRG {R1.2:target} = 0 or 1, In {R3.4:source} th {R5}": { R0: 14 }
    "KDO {R1.2:source} = {R7:0..255} dsec -> Co {R3} -> {R4.5:target} = {R6}": { R0: 15 }
    "KDO {R1.2:source} = {R7:0..255} dsec -> Co {R3} -> {R4.5:target}": { R0: 15 }
    "KDO {R1.2:source} = {R7:0..255} dsec -> Co {R3} -> HR {R5} &= ~{R6}": { R0: 15, R4: 13 }
    "KDO {R1.2:source} = {R7:0..255} dsec -> Co {R3} -> HR {R5} |= {R6}": { R0: 15, R4: 23 }
    "KDB {R1.2:source} = {R5:0..255} dsec -> Co {R3} -> Co {R4}": { R0: 16 }
    "TIM {R1:0..15} = {R2.3:source} TO {R4.5:outcome} = {R6.7:source}": { R0: 17 }
    "TIME {R1:0..15} = {R2.3:source} TO {R4.5:outcome} = {R6.7:source}": { R0: 17 }
    "TIMG {R1:0..15} = {R2.3:source} TO PC {R5}": { R0: 17, R4: 6 }
    "RTC {R1:schedule}, D={R2:0..127}, H={R3:0..23} : {R4:0..59} : {R5:0..59} TO {R6.7:outcome} = {R8.9:source}":
      { R0: 18 }
    "RTC {R1:schedule}, D={R2:0..127}, H={R3:0..23} : {R4:0..59} : {R5:0..59} TO PC {R7}": { R0: 18, R6: 6 }
    "JAL In {R1.2:source} Thr {R3} Coil Open {R4}, Coil Close {R5}, t={R6:0..255} dsec": { R0: 19 }
    "JAL In {R1.2:source} Thr {R3} Coil Open {R4}, Coil Close {R5}, t={R6:0..255} sec": { R0: 19 }
    "PID Coil {R1}, Meas IR {R2}, Set {R3.4:source} (KP={R5}, KI={R6}, KD={R7}, Time={R8}) -> IR {R9}, IR {R10}, IR {R11}, IR {R12}":
      { R0: 20 }
    "PID Coil {R1}, Meas IR {R2}, Set {R3.4:source} (KP={R5}, KI={R6}, KD={R7}, Time={R8})": { R0: 20 }
    "PID Coil {R1}, Meas IR {R2}, Set {R3.4:source} (KP={R5}, KI={R6}, KD={R7})": { R0: 20 }

# A master cannot write the user registers, so the tests keep their data in two empty slots, 45 and
# 46. Capitals name a register in a program, and small letters name the same one in a step.
vars:
  A: HR 1002
  B: HR 1003
  C: HR 1004
  D: HR 1005
  X: HR 1021
  Y: HR 1022
  Z: HR 1023
  a: holding 1002
  x: holding 1021
  y: holding 1022
  z: holding 1023
  # The manual gives no scan rate. A program with this line shows when it has been run through:
  # a 4 in HR 1001 is gone only after two whole passes.
  fence: MATH HR 1001 = HR 1001 >> 1
  # How long a program may take to show a result.
  patience: 2s

procedures:
  clear_data:
    - write: { holding 1001..1005: 0, holding 1021..1029: 0 }
  # Waits until the program has seen all that was written so far.
  scan:
    - write: { holding 1001: 4 }
    - { read: { holding 1001: 0 }, within: $patience }
  # Gives A, B, C and D the values in `in`, and waits until the program has seen them.
  feed:
    - write: { holding 1001: "4, $in" }
    - { read: { holding 1001: 0 }, within: $patience }
  # With the inputs `in`, the results from X on are `out`.
  gives:
    - do: feed
    - read: { $x: $out }
  # Clears the results, so that the next step shows what the program writes from now on.
  forget:
    - write: { holding 1021..1029: 0 }
