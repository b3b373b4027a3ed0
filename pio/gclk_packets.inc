; Pins: OUT = the data lanes, SET = LE, side-set = DCLK.
; FIFO: packets, shifted right with autopull. A slot is LANES bits, one for each lane.
; A packet's first word has COUNT bits of X, 4 of Y, and 5 of a routine's address:
;   shift       X + 1 slots with LE low, then Y + 1 with LE high; the slots follow
;   levels      X + 1 levels of 15 slots, each sent as 16 bits, with LE on the last; Y is 14
;   idle        X + 1 clocks of zeros, then wait for gclk_scan to pause
;   resume      let gclk_scan go on

.side_set 1

public resume:
    irq RESUME          side 0
    jmp packet          side 0
public idle:
    mov pins, null      side 0 [LOW - 1]
    jmp x-- idle        side 1 [HIGH - 1]
    wait 1 irq PAUSED   side 0
.wrap_target
public packet:
    out x, COUNT        side 0
    out y, 4            side 0
    out pc, 5           side 0
public shift:
    out pins, LANES     side 0 [LOW - 1]
    jmp x-- shift       side 1 [HIGH - 1]
raise:
    set pins, 1         side 0
command:
    out pins, LANES     side 0 [LOW - 1]
    jmp y-- command     side 1 [HIGH - 1]
lower:
    set pins, 0         side 0
.wrap
