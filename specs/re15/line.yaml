# The address, and all 21 settings of the line, as the panel offers them.
#
# A damaged frame costs a second of silence, so the whole set of line rules runs only at the usual
# setting of each mode, and in RTU, whose framing depends on the speed, at the slowest with parity.
# Every other setting gets a read, a write and a look at the replies.
modrig: 1
lines:
  - cases:
      - { framing: rtu, speed: 9600, bits: 8N2, choice: 0 }
      - { framing: rtu, speed: 2400, bits: 8O1, choice: 2 }
      - { framing: ascii, speed: 9600, bits: 8N1, choice: 3 }
    line: { mode: $framing, baud: $speed, format: $bits }
    enter:
      - input: { mode: $ascii, baud: $speed, format: $choice }

  - rules: exchange
    cases:
      - { framing: rtu, bits: 8N2, choice: 0 }
      - { framing: rtu, bits: 8E1, choice: 1 }
      - { framing: rtu, bits: 8O1, choice: 2 }
      - { framing: rtu, bits: 8N1, choice: 3 }
      - { framing: ascii, bits: 8N1, choice: 3 }
      - { framing: ascii, bits: 7E1, choice: 4 }
      - { framing: ascii, bits: 7O1, choice: 5 }
    for: { speed: [2400, 4800, 9600] }
    line: { mode: $framing, baud: $speed, format: $bits }
    enter:
      - input: { mode: $ascii, baud: $speed, format: $choice }

tests:
  - name: set to address $address, it answers there and no longer at the old one
    for: { address: [1, 2, 247] }
    when: $address != $unit
    clause: manual 1, manual 2.3
    disruptive: true
    steps:
      - input: { unit: $address }
      - send: byte($unit) 11
        expect: silence
      - connect: { unit: $address }
      - send: unit 11

  # The line rules have the fourth format with parity.
  - name: in $bits, a request with a parity error is not answered
    cases:
      - { framing: rtu, in_ascii: 0, bits: 8E1, choice: 1, wrong: 8O1 }
      - { framing: ascii, in_ascii: 1, bits: 7E1, choice: 4, wrong: 7O1 }
      - { framing: ascii, in_ascii: 1, bits: 7O1, choice: 5, wrong: 7E1 }
    clause: manual 4
    steps:
      - input: { mode: $in_ascii, baud: 4800, format: $choice }
      - connect: { mode: $framing, baud: 4800, format: $bits }
      - send: unit 11
        line: { format: $wrong }
        expect: silence
      - send: unit 11

  - name: set to $framing, it does not answer a frame in $other
    cases:
      - { framing: rtu, in_ascii: 0, other: ascii }
      - { framing: ascii, in_ascii: 1, other: rtu }
    clause: manual 2
    steps:
      - input: { mode: $in_ascii, baud: 9600, format: 3 }
      - connect: { mode: $framing, baud: 9600, format: 8N1 }
      - send: unit 11
        line: { mode: $other }
        expect: silence
      - send: unit 11
