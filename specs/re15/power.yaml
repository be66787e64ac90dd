# What survives a power cut. The manual has no command to save settings, so a write is enough.
modrig: 1
vars:
  p: 3
finally:
  - write: { command: stop }

tests:
  - name: settings and programs survive a power cut
    clause: manual 5
    level: assumed
    steps:
      - do: linear
      - write: { holding 4001..4003: other, holding 4013..4020: other, holding 4026..4038: other }
      - write: { fixed_setpoint: -123, alarm_level.4: 456, alarm_hysteresis: other, self_tuning: other }
      - write: { repeats: other, rate.1: other, flags.15: other, rate.15.15: 5, goal.15.15: -77 }
      - wait: $soon
      - power: cycle
      - read: { holding 4000..4024: written, holding 4026..4053: written }
      - read: { repeats: written, rate.1: written, flags.15: written, goal.15.15: -77 }

  - name: with its continuation on, a program goes on from its segment after a power cut
    clause: manual 5
    steps:
      - do: empty_program
      - write: { resume_program.$p: 1, resume_control: 0 }
      - do: reach_second_segment
      - wait: $soon
      - power: cycle
      - read: { status.running: 1, command: 1, segments_done: second }
      - save: { resumed: setpoint }
      - read: { setpoint: resumed + 1..resumed + 20 }
        within: 3s

  - name: with its continuation off, a program is stopped after a power cut
    clause: manual 5
    steps:
      - do: empty_program
      - write: { resume_program: 1, resume_program.$p: 0, resume_control: 1 }
      - do: long_climb
      - write: { command: start }
      - wait: $soon
      - power: cycle
      - read: { status.running: 0, command: 0, status.programmed: 1 }

  - name: a stopped program stays stopped after a power cut
    clause: manual 5
    steps:
      - do: empty_program
      - write: { resume_program.$p: 1, resume_control: 1 }
      - do: long_climb
      - write: { command: start }
      - write: { command: stop }
      - wait: $soon
      - power: cycle
      - read: { status.running: 0, command: 0 }

  - name: with its continuation $state, control at a fixed setpoint is $state after a power cut
    cases: [{ state: "on", resume: 1, signal: 1000 }, { state: "off", resume: 0, signal: 0 }]
    clause: manual 5
    steps:
      - do: plain
      - save: { origin: measured }
      - write: { proportional.1: 0, action: reverse, self_tuning: 0, fixed_setpoint: origin + 2000 }
      - write: { resume_control: $resume, command: start }
      - read: { signal.1: 1000 }
        within: $soon
      - wait: $soon
      - power: cycle
      - read: { signal.1: $signal }
        stays: 500ms
