modrig: 1
vars: { type: 0x14, channels: 1, interface: 0 }
include: [wired.yaml, v2.yaml]
device:
  name: ectoControl OpenTherm adapter
