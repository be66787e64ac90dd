# What the written tests share.
modrig: 1
vars:
  # The manual does not say how often the controller computes. The tests allow for once a second.
  soon: 2s
  # The program that tests use, unless they say otherwise.
  p: 3

procedures:
  # Stopped, in tenths of a degree from a Pt100, with nothing else acting on the setpoint.
  plain:
    - write: { command: stop, input_type: 0, decimals: 1, shift: 0, main_low: -999, main_high: 8500 }
    - write: { extra_function: information, contact_function: unused }
    - write: { setpoint_source: fixed, soft_start_rate: 0 }

  # A 0 to 10 V input, which has the whole display for its range.
  linear:
    - write: { command: stop, input_type: 16, decimals: 1, shift: 0, main_low: -999, main_high: 9999 }
    - write: { extra_low: -999, extra_high: 9999, extra_function: information, contact_function: unused }
    - write: { setpoint_source: fixed, soft_start_rate: 0 }

  # Selects program $p, empty and run once. The manual does not say whether a program starts from
  # the measured value or from the fixed setpoint, so both are `origin`.
  empty_program:
    - do: plain
    - save: { origin: measured }
    - write: { fixed_setpoint: origin, setpoint_source: program, program: $p }
    - write: { "holding $(4007 + 48 * p)..$(4053 + 48 * p)": 0, repeats.$p: 1 }

  # Segment $x of program $p.
  segment:
    - write: { "holding $(4006 + 48 * p + 3 * x)": [$rate, $goal, $flags] }

  # Makes segment $x a hold that outlasts any test.
  hold:
    - do: segment
      with: { rate: 0, goal: 999, flags: 0 }

  long_climb:
    - do: segment
      with: { x: 1, rate: 600, goal: origin + 2000, flags: 0 }

  # Runs into a slow second segment. `segments_done` is then `second`, and the setpoint `reached`.
  reach_second_segment:
    - do: segment
      with: { x: 1, rate: 900, goal: origin + 45, flags: 0 }
    - do: segment
      with: { x: 2, rate: 60, goal: origin + 2000, flags: 0 }
    - write: { command: start }
    - read: { setpoint: origin + 46..origin + 75 }
      within: 10s
    - save: { second: segments_done, reached: setpoint }

  # Control at a fixed setpoint by two loops that are only proportional.
  proportional_control:
    - do: plain
    - write: { proportional: 200, integral: 0, derivative: 0, period: 1, dead_zone: 0, bias: 0 }
    - write: { action: reverse, self_tuning: 0, command: start }
