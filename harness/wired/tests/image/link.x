/* BASE comes from the command line, so that a test can link the image for other memory. */
SECTIONS {
  .text BASE : { LONG(0x20009000) LONG(start | 1) *(.text* .rodata*) }
  .inputs 0x20000000 (NOLOAD) : { MODRIG_INPUTS = .; . += 24; }
  /DISCARD/ : { *(.ARM.exidx*) }
}
