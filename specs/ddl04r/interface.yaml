# Chapter 2: the address, the port settings, and the reset by the button.
modrig: 1
tests:
  - name: a new address applies only after $what
    cases: [{ what: a reboot, restart: restart }, { what: a power cut, restart: cut_power }]
    clause: manual 1.11, manual 2.1, manual 2.2
    steps:
      - write: { address: $other_unit }
      - do: save
      - read: { address: $other_unit }
      - { read: address, unit: $other_unit, expect: silence }
      - do: $restart
      - connect: { unit: $other_unit }
      - read: { address: $other_unit }
      - { read: address, unit: $unit, expect: silence }

  - name: the address can be 247, 128 and 1
    clause: manual 2
    steps:
      - for: { new: [247, 128, 1] }
        steps:
          - write: { address: $new }
          - do: save
          - do: restart
          - connect: { unit: $new }
          - read: { address: $new }

  - name: a module whose address is unknown takes one by broadcast
    clause: manual 1.11, manual 2.1
    steps:
      - { write: { address: $other_unit, flash: 1 }, unit: 0 }
      - wait: 200ms
      - read: { address: $other_unit }
      - do: restart
      - connect: { unit: $other_unit }
      - read: { address: $other_unit }

  - name: an address outside 1 to 247 is refused
    clause: manual 2
    level: assumed
    steps:
      - for: { value: [0, 248, 255, 258, 65535] }
        steps:
          - write: { address: $value }
            expect: { exception: 3 }
          - read: { address: $unit }

  - name: the address is kept without a write to HR92
    clause: manual 2.1
    level: assumed
    steps:
      - write: { address: $other_unit }
      - do: restart
      - connect: { unit: $other_unit }
      - read: { address: $other_unit }

  - name: the port settings are kept without a write to HR92
    clause: manual 2.2
    level: assumed
    steps:
      - write: { port: 0x0002 }
      - do: restart
      - connect: { baud: 38400, format: 8N2 }
      - read: { port: 0x0002 }

  - name: a change of $register saves the other settings too, and counts as one save
    cases: [{ register: address, value: $other_unit }, { register: port, value: other }]
    clause: manual 2.2, manual 6.7
    level: assumed
    steps:
      - do: fresh_hour
      - save: { count: flash, own: $register }
      - write: { frequency: other, $register: same }
      - { read: { flash: count }, stays: 200ms }
      - write: { $register: $value }
      - { read: { flash: count + 1 }, within: 500ms }
      - write: { $register: own }
      - { read: { flash: count + 2 }, within: 500ms }
      - do: restart
      - read: { frequency: written }

  - name: 0x0104 means no parity, one stop bit and 115200 baud, from the next power-up
    clause: manual 2.2
    steps:
      - send: unit 06 0001 0104
        expect: unit 06 0001 0104
      - do: save
      - read: { port: 0x0104 }
      - power: cycle
      - connect: { baud: 115200, format: 8N1 }
      - read: { port: 0x0104 }

  - name: options $options give $shape at each of the five baud rates
    cases:
      - { options: "0x0000", shape: 8N2 }
      - { options: "0x0100", shape: 8N1 }
      - { options: "0x0200", shape: 8E2 }
      - { options: "0x0300", shape: 8E1 }
      - { options: "0x0400", shape: 8O2 }
      - { options: "0x0500", shape: 8O1 }
    clause: manual 2.2
    steps:
      - cases:
          - { rate: 4, speed: 115200 }
          - { rate: 3, speed: 57600 }
          - { rate: 2, speed: 38400 }
          - { rate: 1, speed: 19200 }
          - { rate: 0, speed: 9600 }
        steps:
          - { do: apply_port, with: { code: $options + $rate } }
          - connect: { baud: $speed, format: $shape }
          - read: { port: $options + $rate }

  # A receiver does not notice the number of stop bits, so it takes an analyzer. `lines` has the rest.
  - name: with $code in HR1, replies are sent at $speed $shape
    cases:
      - { code: "0x0202", speed: 38400, shape: 8E2 }
      - { code: "0x0404", speed: 115200, shape: 8O2 }
    clause: manual 2.2
    steps:
      - do: apply_port
      - connect: { baud: $speed, format: $shape }
      - capture: [rx, tx]
      - read: holding 0..14
      - timing: baud
      - timing: format
      - { timing: turnaround, clause: SL 2.5.1.1 }

  - name: port settings outside the two tables are refused
    clause: manual 2.2
    level: assumed
    steps:
      - for: { value: [0x0005, 0x0010, 0x0055, 0x0080, 0x0105, 0x0600, 0x0700, 0x0800, 0x1000, 0x8000] }
        steps:
          - write: { port: $value }
            expect: { exception: 3 }
          - read: { port: unchanged }

  - name: a start with the button held for a second brings back the defaults
    clause: manual 2.3, manual 1.2 to 1.5
    steps:
      - do: reset_by_button
      - read: { address: 1, port: 0, master: 100, ramp: 1, frequency: 100 }

  - name: the button saves the defaults, and keeps the trim and the scenarios
    clause: manual 2.3
    level: assumed
    steps:
      - write: { trim: -5, holding 101: 1234 }
      - do: reset_by_button
      - power: cycle
      - read: { address: 1, port: 0, ramp: 1, frequency: 100, trim: -5, holding 101: 1234 }

  - name: the button resets nothing while the module runs
    clause: manual 2.3
    steps:
      - write: { ramp: 7, frequency: 250, level: 30 }
      - do: save
      - press: 2s
      - read: { ramp: 7, frequency: 250, level: 30 }
      - do: restart
      - read: { ramp: 7, frequency: 250 }

procedures:
  reset_by_button:
    - write: { address: 77, ramp: [2, 3, 4, 5], frequency: 250, master: 40 }
    - { do: apply_port, with: { code: 0x0301 } }
    - connect: { unit: 77, baud: 19200, format: 8E1 }
    - read: { frequency: 250 }
    - power: "off"
    - button: down
    - wait: 500ms
    # This waits for the boot time, which is the manual's second.
    - power: "on"
    - button: up
    - connect: { unit: 1, baud: 9600, format: 8N2 }
    - wait: 200ms
