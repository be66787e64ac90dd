# ASCII framing. A damaged frame causes no action and no reply, and the next request is answered.
modrig: 1
tests:
  - name: a request whose LRC is $fault is ignored
    when: $ascii
    cases: [{ fault: wrong, checksum: bad_low }, { fault: missing, checksum: none }]
    clause: SL 2.5.2, SL 2.4.2
    tags: line
    steps:
      - send: unit $probe
        checksum: $checksum
        expect: silence
      - do: in_step

  - name: function $function with a bad LRC changes nothing
    each: writes
    when: $ascii
    clause: SL 2.5.2, SL 2.4.2
    tags: line
    steps:
      - write: { $target: other }
        function: $function
        checksum: bad_low
        expect: silence
      - read: { $target: unchanged }

  # Character 3 is the first digit of the function, a 0: a careless decoder reads a G as that too.
  - name: a request with $fault is ignored
    when: $ascii
    cases:
      - { fault: no colon, at: 0, raw: text(;), replacing: 1 }
      - { fault: a letter in place of a digit, at: 3, raw: text(G), replacing: 1 }
      - { fault: a letter among its digits, at: 3, raw: text(G), replacing: 0 }
      - { fault: an odd number of digits, at: 3, raw: text(0), replacing: 0 }
    clause: SL 2.5.2, SL 2.4.2
    tags: line
    steps:
      - send: unit $probe
        insert: { at: $at, raw: $raw, replacing: $replacing }
        expect: silence
      - do: in_step

  - name: a request without its $missing is ignored
    when: $ascii
    cases: [{ missing: LF, cut: -1 }, { missing: CR LF, cut: -2 }]
    clause: SL 2.5.2
    tags: line
    steps:
      - send: unit $probe
        cut: $cut
        expect: silence
      - do: in_step

  - name: a colon after $before starts a new frame
    when: $ascii
    cases:
      - { before: half a frame, raw: "text(:01030)" }
      - { before: noise, raw: text(x7) 00 0D 0A }
    clause: SL 2.5.2
    tags: line
    steps:
      - send: unit $probe
        insert: { at: 0, raw: $raw }
        expect: $answer

  # Short of the full second, so that a late host cannot make the gap too long.
  - name: a gap of 0.8 s does not break a frame
    when: $ascii
    clause: SL 2.5.2
    tags: line
    steps:
      - send: unit $probe
        gap: { after: 6, for: 800ms }
        expect: $answer

  - name: a frame of more than 513 characters is not carried out
    when: $ascii
    clause: SL 2.5.2
    tags: line
    steps:
      - send: unit $probe
        resize: 256
        expect: refusal
      - do: in_step

procedures:
  in_step:
    - send: unit $probe
      expect: $answer
