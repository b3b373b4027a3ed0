"""The few ARMv6-M instructions that the encoder needs (ARMv6-M reference manual, A5.2)."""

from array import array

SP, LR = 13, 14

# Rd, Rm and a shift; or Rt, Rn and an offset counted in elements.
LSL, LSR, ASR = 0x0000, 0x0800, 0x1000
STR, LDR, STRB, LDRB, LDRH = 0x6000, 0x6800, 0x7000, 0x7800, 0x8800
# Rd, Rn, Rm.
ADD, SUB, LDRSH = 0x1800, 0x1A00, 0x5E00
# Rdn, Rm.
AND, EOR, ORR, MUL, SXTH, UXTB = 0x4000, 0x4040, 0x4300, 0x4340, 0xB200, 0xB2C0
# Rdn and 8 bits: a constant, a stack slot, or a register list.
MOVS, ADDS, STR_SP, LDR_SP, STM, LDM = 0x2000, 0x3000, 0x9000, 0x9800, 0xC000, 0xC800
# Any two registers, high ones included.
ADD_ANY, CMP_ANY, MOV_ANY = 0x4400, 0x4500, 0x4600
# A register list, with bit 8 for LR or PC; or a number of stack words.
PUSH, POP, ADD_SP, SUB_SP = 0xB400, 0xBC00, 0xB000, 0xB080


class Assembler:
    def __init__(self) -> None:
        self.code = array("H")

    def low(self, opcode: int, first: int, second: int = 0, third: int = 0) -> None:
        self.code.append(opcode | third << 6 | second << 3 | first)

    def byte(self, opcode: int, register: int, value: int) -> None:
        self.code.append(opcode | register << 8 | value)

    def any(self, opcode: int, first: int, second: int) -> None:
        self.code.append(opcode | (first & 8) << 4 | second << 3 | first & 7)

    def constant(self, register: int, value: int) -> None:
        """Load a constant that is not negative, a byte at a time."""
        if value < 256:
            self.byte(MOVS, register, value)
        else:
            self.constant(register, value >> 8)
            self.low(LSL, register, register, 8)
            self.byte(ADDS, register, value & 255)

    def repeat_unless_equal(self, target: int) -> None:
        """Branch back to instruction number ``target`` if the last comparison differed."""
        self.code.append(0xD000)  # beq over the branch, which reaches further than bne
        self.code.append(0xE000 | (target - len(self.code) - 2) & 0x7FF)
