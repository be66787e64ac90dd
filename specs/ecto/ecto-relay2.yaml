modrig: 1
vars: { type: 0xC0, channels: 2, all: 0x0300 }
include: [wired.yaml, relays.yaml, timers.yaml]
device:
  name: ectoControl two-channel relay block
