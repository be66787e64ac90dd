modrig: 1
vars: { type: 0xC1, channels: 10, all: 0xFF03 }
include: [wired.yaml, relays.yaml, timers.yaml]
device:
  name: ectoControl ten-channel relay block
