# How the manual writes each instruction, and the registers that its parts go to (section 6).
modrig: 1
scenarios:
  address: 100
  slots: 128
  stride: 20
  words: 20
  park: GOTO 0
  symbols:
    source: { Const: 0, Coil: 1, DI: 2, HR: 3, IR: 4, Timer: 5, "": 0 }
    target: { Coil: 1, HR: 3, IR: 4, Timer: 5 }
    key: { Coil: 1, DI: 2, HR: 3, IR: 4 }
    formula: { (K / N) * X + B: 0, (K / N) / X + B: 1, (K / N) * (X + B): 2 }
    polarity: { Dir: 0, Inv: 1, "": 0 }
    arithmetic: { "++": 5, "--": 6, "+": 0, "-": 1, "*": 2, "/": 3, "%": 4 }
    bitwise: { "~": 0, "&": 1, "|": 2, "^": 3, "<<": 4, ">>": 5 }
    comparison: { "==": 0, "!=": 1, ">": 2, "<": 3, ">=": 4, "<=": 5, "!": 6, "&&": 7, "||": 8 }
  forms:
    NOP: { R0: 0 }
    "FORM {R1.2:target} = {R5:formula} (X = {R3.4:source}, K = {R6}, N = {R7}, B = {R8})": { R0: 1 }
    "THRS {R5.6:target} = Coil {R7} = 0 or 1, In IR {R1} th {R2.3:source} ± {R4}": { R0: 2 }
    "THRS {R5.6:target} = Coil {R7} = 0 or 1, In IR {R1} th {R2.3:source} +- {R4}": { R0: 2 }
    "NTHRS {R5.6:target} = Coil {R7} = 1 or 0, In IR {R1} th {R2.3:source} ± {R4}": { R0: 3 }
    "NTHRS {R5.6:target} = Coil {R7} = 1 or 0, In IR {R1} th {R2.3:source} +- {R4}": { R0: 3 }
    "TRG {R4.5:target} = Coil {R6} = {R1.2:source} th {R3}": { R0: 4 }
    "TRG {R4.5:target} = Coil {R6} = 0 or 1, In {R1.2:source} th {R3}": { R0: 4 }
    "EQU {R4.5:target} = Coil {R6} = {R3:polarity} {R1.2:source}": { R0: 5 }
    "TIM {R1:0..15} = {R2.3:source} TO {R4.5:target} = {R6.7:source}": { R0: 6 }
    "TIME {R1:0..15} = {R2.3:source} TO {R4.5:target} = {R6.7:source}": { R0: 6 }
    "TIMG {R1:0..15} = {R2.3:source} TO PC {R5}": { R0: 6, R4: 6 }
    "MATH {R1.2:target} = {R3.4:source} {R5:arithmetic} {R6.7:source}": { R0: 10 }
    "BITS {R1.2:target} = {R3.4:source} {R5:bitwise} {R6.7:source}": { R0: 11 }
    "MOV {R1.2:target} = {R3.4:source}": { R0: 12 }
    "IFG ({R1.2:source} {R3:comparison} {R4.5:source}) THEN GOTO {R6}": { R0: 13 }
    "IFE ({R1.2:source} {R3:comparison} {R4.5:source}) THEN {R6.7:target} = {R8.9:source}": { R0: 14 }
    "IFE ({R1.2:source} {R3:comparison} {R4.5:source}) THEN PC {R7} = {R8.9:source}": { R0: 14, R6: 6 }
    "GOTO {R1}": { R0: 15 }
    "CALL {R1}": { R0: 16 }
    RETURN: { R0: 17 }
    "KD HR {R3:0..3} = {R1.2:key} -> {R4:0..32767}msec, {R5:0..32767}msec": { R0: 21 }
    "SMOOTH HR {R3:40..43} = IR {R1} {R2} -> {R4:0..1}, {R5}, {R6}ms": { R0: 29 }
