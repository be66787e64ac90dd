/* STM32G071RB. The last 16K of flash hold the settings (src/flash.rs), and RAM opens with the
   inputs that a rig sets (src/inputs.rs). */
MEMORY
{
  FLASH  : ORIGIN = 0x08000000, LENGTH = 112K
  INPUTS : ORIGIN = 0x20000000, LENGTH = 1288
  RAM    : ORIGIN = 0x20000000 + 1288, LENGTH = 36K - 1288
}

EXTERN(MODRIG_INPUTS MODRIG_INPUT_NAMES);

SECTIONS
{
  .rig_inputs (NOLOAD) : { KEEP(*(.rig_inputs)) } > INPUTS
}
