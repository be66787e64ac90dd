# Every device but the LoRa adapter.
modrig: 1
include: [common.yaml, header.yaml, address.yaml, examples.yaml]
