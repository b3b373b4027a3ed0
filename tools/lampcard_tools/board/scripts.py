"""The scripts that a `Link` runs on a board. They are terse, since the board must hold them."""

from __future__ import annotations

READ_BYTES = 384

RELEASE = """\
import sys
try:
 sys.modules['lampcard'].release()
except Exception:
 pass
"""

# MicroPython's Timers and pin interrupts outlast Ctrl-C, and a soft reset would darken the display.
# Nothing lists the Timers, so they are found in RAM: each begins with its type and its pool, as a
# new one does, and then has the number of its alarm (ports/rp2/machine_timer.c). GP24's interrupt
# is the radio's. A thread cannot be ended, so `_lc` says whether the program could have begun one.
STOP_CALLBACKS = """\
def _lc():
 from uctypes import bytearray_at as view
 import machine,sys,time,_thread
 word=machine.mem32
 big='RP2350' in sys.implementation._machine
 timer=machine.Timer()
 own=id(timer)
 ram=view(0x20000000,0x82000 if big else 0x42000)
 at=0 if word[own+8]&0xffff==0xffff else -1
 while at>=0:
  at=ram.find(view(own,8),at+1)
  if at>0 and (at-own)%16==0:
   word[own+8]=word[0x20000008+at]
   timer.deinit()
   word[0x20000008+at]=-1
 for n in range(30):
  if n!=24 and word[(0x40028248 if big else 0x40014100)+n//8*4]>>n%8*4&15:
   machine.Pin(n).irq(None)
 time.sleep_ms(2)
 for names in [globals()]+[m.__dict__ for m in sys.modules.values()]:
  for v in names.values():
   if v is _thread or v is _thread.start_new_thread:return 'thread'
try:
 _lc=_lc()
except Exception:
 _lc=None
"""

# A reset in the middle of a thread's sleep can hang MicroPython 1.25, whose list of timers then
# leads into the freed stack. With its global names gone, the thread soon ends by itself.
END_THREAD = """\
def _lc():
 import sys,time,_thread
 own=[m.__dict__ for n,m in sys.modules.items() if not n.startswith('lampcard')]
 for names in own+[globals()]:
  for name in list(names):
   try:names[name]=None
   except TypeError:break
 for _ in range(200):
  try:_thread.start_new_thread(int,());break
  except OSError:time.sleep_ms(10)
 time.sleep_ms(2)
_lc()
"""

_READ = """\
import binascii
try:
 _lc=open({!r},'rb')
except OSError as _lc:
 if _lc.errno!=2:raise
 print('<none>')
else:
 with _lc:
  _lc_sum=0
  for _ in range({}):
   _=_lc.read({})
   if not _:break
   _lc_sum=binascii.crc32(_,_lc_sum)
   print('<:%s>'%binascii.b2a_base64(_).decode().strip())
 print('<crc %d>'%_lc_sum)
"""


def read(path: str, limit: int) -> str:
    """Prints <none>; or lines of <:BASE64>, and then <crc N>."""
    return _READ.format(path, -(-limit // READ_BYTES), READ_BYTES)


def ignoring(statement: str, error_number: int) -> str:
    return (
        f"import os\ntry:\n {statement}\n"
        f"except OSError as _lc:\n if _lc.errno!={error_number}:raise\n"
    )
