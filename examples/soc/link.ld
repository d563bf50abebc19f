/* Everything lies in the one RAM, which the bitstream fills. */
ENTRY(_start)
SECTIONS {
    . = 0;
    .image : { KEEP(*(.start)) *(.text*) *(.rodata* .srodata* .data* .sdata*) . = ALIGN(4); }
    .bss : { *(.sbss* .bss* COMMON) . = ALIGN(16) + stack_bytes; stack_top = .; }
    /DISCARD/ : { *(.eh_frame*) }
}
