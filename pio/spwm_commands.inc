; The commands that both DP33xx data programs send, in lockstep with spwm_clock: every path takes
; whole slots of SLOT cycles, and writes LE in the first cycle of each.
;
; Pins: OUT = the data lanes (a window of up to LANES), side-set = LE.
; FIFO: packets, shifted right with autopull after WORD bits. A packet opens with COUNT bits of X
; and 5 of the routine's address, and is followed by one slot at `rest`. A slot is LANES bits.
;
;   low      LE low for X + 1 slots
;   high     LE high for X + 1 slots
;   edges    LE high for X + 1 cycles, off the slot grid: the 15-edge command
;   config   a word Y; a slot idle; X + 1 slots with LE low; Y + 1 slots with LE high

public config:
    out y, WORD         side 0 [SLOT - 1]
config_low:
    out pins, LANES     side 0 [SLOT - 2]
    jmp x-- config_low  side 0
config_high:
    out pins, LANES     side 1 [SLOT - 2]
    jmp y-- config_high side 1
.wrap_target
public rest:
    mov pins, null      side 0              ; 1, or the jump to `fetch`
fetch:
    out x, COUNT        side 0 [SLOT - 4]   ; SLOT - 3
    set y, 13           side 0              ; 1, for a packed upload
    out pc, 5           side 0              ; 1

public low:
    jmp x-- low         side 0 [SLOT - 1]
    jmp fetch           side 0

public high:
    jmp x-- high        side 1 [SLOT - 1]
    jmp fetch           side 0

public edges:
    nop                 side 0 [RISE - 1]   ; to the middle of DCLK's high half
edges_high:
    jmp x-- edges_high  side 1              ; to the middle of a low half
    jmp rest            side 0 [FALL - 1]   ; to the end of that slot
