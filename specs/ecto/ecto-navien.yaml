modrig: 1
vars: { type: 0x16, channels: 1, interface: 2 }
include: [wired.yaml, v2.yaml]
device:
  name: ectoControl Navien adapter
