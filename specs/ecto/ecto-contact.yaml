modrig: 1
vars: { type: 0x50, channels: 1 }
include: [wired.yaml, contacts.yaml]
device:
  name: ectoControl contact sensor
