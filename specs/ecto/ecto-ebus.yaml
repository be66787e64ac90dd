modrig: 1
vars: { type: 0x15, channels: 1, interface: 1 }
include: [wired.yaml, v2.yaml]
device:
  name: ectoControl eBus adapter
