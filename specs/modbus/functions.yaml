# Functions 8, 17, 22, 23 and 43, for devices that list them.
modrig: 1
tests:
  - name: function 8 returns the query data
    when: $function8
    clause: AP 6.8
    steps:
      - for: { data: ["0000", A537, FFFF] }
        steps:
          - send: unit 08 0000 $data
            expect: unit 08 0000 $data

  - name: function 17 reports the server's id with a byte count
    when: $function17
    clause: AP 6.13
    steps:
      - send: unit 11
        expect: unit 11 ?? ?? ...

  # The id has no fixed length, so the indicator can be any byte.
  - name: function 17 has a run indicator
    when: $function17
    clause: AP 6.13
    rule: run-indicator
    steps:
      - send: unit 11
        expect: unit 11 ?? ... 00|FF ...

  - name: function 22 applies both masks
    each: mask_writes
    clause: AP 6.16
    steps:
      - write: { $target: $first }
      - send: unit 16 word($address) FFFF FFFF
      - read: { $target: $first }
      - send: unit 16 word($address) word($and) word($or)
      - read: { $target: $second }
      - send: unit 16 word($address) 0000 word($first)
      - read: { $target: $first }

  - name: function 22 is carried out by broadcast, in silence
    each: mask_writes
    clause: SL 2.1
    rule: broadcast-writes
    steps:
      - write: { $target: $first }
      - send: 00 16 word($address) 0000 word($second)
      - read: { $target: $second }

  - name: function 22 refuses a bad length and a bad address
    each: mask_writes
    clause: AP 7, AP 6.16
    steps:
      - for: { resize: [-1, 1] }
        steps:
          - send: unit 16 word($address) FFFF 0000
            resize: $resize
            expect: { exception: $bad_request }
      - each: outside
        steps:
          - send: unit 16 word($hole) FFFF 0000
            expect: { exception: $no_address }

  - name: function 23 writes before it reads
    each: read_writes
    clause: AP 6.17
    steps:
      - write: { $target: $first }
      - send: unit 17 word($address) 0001 word($address) 0001 02 word($second)
        expect: unit 17 02 word($second)
      - read: { $target: $second }
      - each: largest
        steps:
          - send: unit 17 word($start) word($reads) word($start) word($writes) byte(2 * $writes) $data
            expect: unit 17 byte(2 * $reads) $data ...

  - name: function 23 refuses a bad $fault
    each: read_writes
    cases:
      - { fault: read quantity of 0, reads: 0, writes: 0001 02, codes: $bad_request }
      - { fault: read quantity of 126, reads: 126, writes: 0001 02, codes: $no_address or $bad_request }
      - { fault: write quantity of 0, reads: 1, writes: 0000 02, codes: $bad_request }
      - { fault: write quantity of 122, reads: 1, writes: 007A 02, codes: $no_address or $bad_request }
      - { fault: byte count, reads: 1, writes: 0001 04, codes: $bad_request }
    clause: AP 7, AP 6.17
    steps:
      - write: { $target: $first }
      - send: unit 17 word($address) word($reads) word($address) $writes word($second)
        expect: { exception: $codes }
      - read: { $target: $first }

  - name: function 23 checks both addresses before it writes
    each: read_writes
    clause: AP 7, AP 6.17
    rule: address-range
    steps:
      - write: { $target: $first }
      - each: outside
        steps:
          - send: unit 17 word($hole) 0001 word($address) 0001 02 word($second)
            expect: { exception: $no_address }
          - send: unit 17 word($address) 0001 word($hole) 0001 02 0000
            expect: { exception: $no_address }
      - read: { $target: $first }

  - name: function 43 gives the three basic objects
    when: $function43
    clause: AP 6.21
    steps:
      - send: unit 2B 0E 01 00
        expect: unit 2B 0E 01 01|02|03|81|82|83 00|FF ?? ?? 00 ...

  - name: function 43 refuses a bad read code
    when: $function43
    clause: AP 6.21
    steps:
      - for: { read_code: [0, 5, 255] }
        steps:
          - send: unit 2B 0E byte($read_code) 00
            expect: { exception: $bad_request }
