"""The names printed on chips, and what drives each. Loaded only to look one up."""

from ..config.errors import bad
from ..planning.row_drivers import KINDS
from . import catalog

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# Every chip in the catalog is known by its own name. This adds packages, equivalents and others.
# A line is: names | setting | value | remark. With no value, nothing here drives the chip.
# After a name, * allows any package letters; without it, other letters make another chip.
# ICN and ICND are one maker's old and new prefix. One text takes less RAM than many small ones.
_TABLE = """\
CYT5024* MBI5020* MBI5024* MBI5026* MBI5124* FM6124* ICN2037* SM16208* 74HC595*|chip|cyt5024|
FM6126 FM6126A* FM6126B*|chip|fm6126a|
FM6127*|chip|fm6127|
ICN2038S*|chip|icn2038s|
DP3246*|chip|dp3246|
DP3252*|chip|dp3252|
DP3264 DP3264S|chip|dp3264s|
DP3356|chip|dp3264s|from one report
DP3265 DP3265S|chip|dp3265s|
DP3364 DP3364S DP3364SA|chip|dp3364s|
FM6373*|chip|fm6373|
ICND1065L* ICND1065S*|chip|icnd1065l|
ICND2055*|chip|icnd2055|
SM16380SH* SM16380SA*|chip|sm16380sh|
ICN2053* ICND2153* FM6353*|chip|icn2053|
FM6363*|chip|fm6363|
DP3364H DP3364Q|chip||receiver cards treat it as another chip than the DP3364S
DP3269* DP3365* DP3367* DP3368* DP3369*|chip||its registers are not known here
ICN2038*|chip||only the ICN2038S is documented
ICND1065*|chip||its registers are said to differ from the ICND1065L's and the ICND1065S's
SM16380SC*|chip||its commands differ from the SM16380SH's and the FM6363's
SM16380*|chip||read the last two letters: only the SH and the SA are driven
SM16169*|chip||no full description of it is known
MBI5152* MBI5153* MBI5253* MBI5264* MBI5353*|chip||it has commands of its own
RUL6024*|chip||no proven values for its registers are known
SM16704* SM16705* SM16825* WS2811* WS2812* SK6812*|chip||the only string chip is the SM16705PD
74HC138* TC7258* TC7262* RUC7258* ICND1012* ICN2012* SM5166* DP32019*|row_driver|binary|
DP32020* ICND2018*|row_driver|shift|
RUL5158* SM5368* HX6158* RT5957* RT5958*|row_driver|shift_blank|
VB5658*|row_driver|shift_blank|inferred from its wiring
SM5266*|row_driver|sm5266|
RUL5058*|row_driver|sm5266|inferred from one report
TC7559* HX6258* RT5960*|row_driver||no one has reported its signals; shift_blank is a guess
LS9736* LS9739*|row_driver||its maker has not published its signals
74HC245* 74HCT245* DP245* 74HC04*|||it only buffers the signals, and needs no setting"""


class Part:
    """``setting`` is chip or row_driver. ``value`` is empty if lampcard cannot drive it."""

    def __init__(self, name: str, setting: str, value: str, remark: str) -> None:
        if value and value not in (catalog.names() if setting == "chip" else KINDS):
            value, remark = "", "this release has no driver for it"
        self.name, self.setting, self.value, self.remark = name, setting, value, remark

    def __str__(self) -> str:
        if not self.setting:
            return "%s: %s" % (self.name, self.remark)
        if not self.value:
            return "%s is not supported: %s" % (self.name, self.remark)
        job = "the LEDs' columns" if self.setting == "chip" else "the rows"
        remark = self.remark and " (%s)" % self.remark
        return "%s drives %s: use %s=%s%s" % (self.name, job, self.setting, self.value, remark)


def _rows() -> "Iterator[list[str]]":
    """[name, setting, value, remark], with the catalog's own chips first."""
    for chip in catalog.names():
        yield [chip.upper(), "chip", chip, ""]
    for line in _TABLE.split("\n"):
        row = line.split("|")
        for name in row[0].split():
            yield [name] + row[1:]


def every() -> "list[Part]":
    parts: list[Part] = []
    for row in _rows():
        if row[0].rstrip("*") not in [part.name for part in parts]:
            parts.append(Part(row[0].rstrip("*"), *row[1:]))
    return parts


def find(printed: object) -> "Part | None":
    """The chip with this print, whatever its case, spacing and package. None if it is unknown."""
    text = "".join(c for c in str(printed).upper() if c not in " \t-_").replace("ICND", "ICN")
    if text[:4] == "SN74":
        text = text[2:]
    best, found = "", None
    for row in _rows():
        name = row[0].rstrip("*")
        stem = name.replace("ICND", "ICN")
        rest = text[len(stem) :]
        fits = not rest or (name != row[0] and rest[0].isalpha())
        if fits and text.startswith(stem) and len(stem) > len(best):
            best, found = stem, [name + rest] + row[1:]
    return Part(*found) if found else None


def value_for(setting: str, printed: object) -> str:
    """The value of `chip` or `row_driver` for a printed name, or for the value itself."""
    known = catalog.names() if setting == "chip" else sorted(KINDS)
    own = "_".join(str(printed).lower().replace("-", " ").split())
    if own in known:
        return own
    part = find(printed)
    if part is None:
        allowed = "must be one of %s, or a printed name that `lampcard chips` lists"
        raise bad(setting, printed, allowed % ", ".join(known))
    if part.setting != setting or not part.value:
        raise bad(setting, printed, str(part))
    return part.value
