modrig: 1
vars: { type: 0x59, channels: 10 }
include: [wired.yaml, contacts.yaml]
device:
  name: ectoControl ten-channel contact splitter
