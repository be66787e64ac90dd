# The second version of the boiler adapter. $interface is 0 for OpenTherm, 1 for eBus, 2 for Navien.
modrig: 1
include: [v2-map.yaml, v2-adapter.yaml, v2-readings.yaml, v2-settings.yaml, v2-commands.yaml, guarded-writes.yaml]
