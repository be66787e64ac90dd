modrig: 1
vars: { type: 0x23, channels: 1, sensor: humidity, lowest: 0, highest: 1000 }
include: [wired.yaml, analog.yaml]
device:
  name: ectoControl humidity sensor
