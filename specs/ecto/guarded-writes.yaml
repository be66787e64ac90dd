# Writes that a boiler adapter must not carry out. modrig derives these only for a register that is
# harmless to write, and an adapter has none. They are `assumed` because they read the setting back.
modrig: 1
before:
  - write: { holding $scratch: 40 }

tests:
  - name: a setting in a damaged frame changes nothing
    clause: SL 2.4.2
    level: assumed
    steps:
      - { write: { holding $scratch: 50 }, checksum: bad_high, expect: silence }
      - { write: { holding $scratch: 50 }, checksum: bad_low, unit: 0 }
      - { write: { holding $scratch: 50 }, cut: -1, expect: silence }
      - read: { holding $scratch: 40 }

  - name: a setting for another unit changes nothing
    clause: SL 2.4.2
    level: assumed
    steps:
      - { write: { holding $scratch: 50 }, unit: unit % 32 + 1, expect: silence }
      - read: { holding $scratch: 40 }

  - name: a setting whose length is wrong is refused
    clause: AP 7, AP 6.12
    level: assumed
    steps:
      - for: { rest: [02 0032 00, 02 00, 04 0032 0000, 01 0032] }
        steps:
          - send: unit 10 word($scratch) 0001 $rest
            expect: { exception: 3 }
      - read: { holding $scratch: 40 }
