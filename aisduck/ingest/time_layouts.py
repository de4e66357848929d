"""Finds the parts of a time stamp from its shape: its text with every digit written as 0."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Abbreviations with one meaning. IST, CST, BST and the like have several.
_ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2, "eest": 3},
    **{"jst": 9, "aest": 10, "aedt": 11, "est": -5, "edt": -4, "mdt": -6, "pst": -8, "pdt": -7},
}
# Words that show a stamp to be local time. `--timezone` must say of which place.
_LOCAL_ZONE = (
    r"(?:africa|america|antarctica|arctic|asia|atlantic|australia|europe|indian|pacific)/[a-z_/]+"
    r"|local|[cmain][sd]t|(?:ak|ac|aw|nz|sa)[sd]t|[bghks]st|(?:br|cl|co|hk|ic|my|pe|ph|pk|sg|tr)t"
    r"|[cew]at|art|wib|wita?|mes?z|mest|met|msk"
)
ZONE_WORD = "|".join([*_ZONE_HOURS, _LOCAL_ZONE])

_MONTH = rf"(?P<month_name>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_DATES = (
    r"(?P<year>0000)[-/.](?P<month>00?)[-/.](?P<day>00?)",
    r"(?P<first>00?)[-/.] ?(?P<middle>00?)[-/.] ?(?P<last>0000)",
    r"(?P<first>00?)[/.](?P<middle>00?)[/.](?P<last>00)",
    r"(?P<first>00)(?P<dash>-)(?P<middle>00)-(?P<last>00)",
    rf"(?P<year>0000)[-/ ]{_MONTH}[-/ ]{_DAY}",
    rf"{_DAY}[-/ ]?{_MONTH}[-/, ]*(?P<year>0000|00)",
    rf"{_MONTH}[- ]+{_DAY}[-, ]+(?P<year>0000)",
)
_GAP = r"(?:[-t_ ,;:\t]+| at )"
_CLOCK = r"(?P<hour>00?)[-:.](?P<minute>00?)(?:[-:.](?P<second>00?){fraction})?"
_HALF = r"(?:\s*(?P<half>[ap])\.?m\b\.?)?"
_ZONE = (
    rf"(?:\s*[(\[]?(?P<zone>{ZONE_WORD})\b[)\]]?)?"
    r"(?:{space}(?P<sign>[-+])(?P<offset_hour>00?)(?::?(?P<offset_minute>00))?"
    r"(?: [a-z]{{3,5}}\b|\[[\w/]+\])?)?"
)
_EPOCH = r"(?P<epoch>0{10}|0{13}|0{16}|0{19})"
_COMPACT = r"(?P<year>0000)(?P<month>00)(?P<day>00)[-t_ ]?(?P<hour>00):?(?P<minute>00)"


class TimeLayout(NamedTuple):
    """Where the digits of each part stand, and what the letters said."""

    parts: tuple[tuple[str, int, int], ...]
    month: int | None
    half: str | None
    zone_hours: int | None
    sign: int
    local_zone: str | None
    needs_order: bool  # 24-03-15 has its year first as often as last


@cache
def _patterns(within: bool) -> list[tuple[str, str]]:
    """Each form of stamp: how it opens, and all of it."""
    # Among other fields, a comma or a spaced sign more likely starts the next field.
    fraction = (
        r"(?:(?:\.|,(?=000[ \]]))(?P<fraction>0+))?" if within else r"(?:[.,:](?P<fraction>0+))?"
    )
    zone = _ZONE.format(space=r"(?: (?=[-+]00:?00))?" if within else " ?")
    clock = _CLOCK.format(fraction=fraction) + _HALF + zone
    forms = [(date, f"(?:{_GAP}{clock}){'' if within else '?'}") for date in _DATES]
    forms += [
        (rf"{_MONTH} +{_DAY}", f" {clock} (?P<year>0000)"),
        (_COMPACT, rf":?(?P<second>00)(?:\.?(?P<fraction>(?<=\.)0+|000))?{zone}"),
        (_EPOCH, rf"(?:[.{'' if within else ','}](?P<fraction>0+))?"),
    ]
    if within:
        return [(opening, rf"(?<![0a-z.]){opening}{rest}(?!0)") for opening, rest in forms]
    forms += [(_COMPACT, zone), ("(?P<epoch>0{9})", "(?:[.,](?P<fraction>0+))?")]
    weekday = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +)?"
    return [(opening, rf"[\s\"'=]*{weekday}{opening}{rest}[\s\"']*") for opening, rest in forms]


_compiled = cache(re.compile)


@lru_cache(maxsize=4096)
def layout_of(shape: bytes, within: bool) -> TimeLayout | None:
    """The layout of the stamp that `shape` is, or with `within`, of the first that it holds."""
    # One character a byte keeps the places true; no-break spaces become plain ones.
    text = (
        shape.replace(b"\xe2\x80\xaf", b"   ").replace(b"\xc2\xa0", b"  ").lower().decode("latin-1")
    )
    if "00" not in text:
        return None
    # A whole pattern takes long to compile, and most are never needed.
    possible = [_compiled(p) for opening, p in _patterns(within) if _compiled(opening).search(text)]
    tried = [(p.search if within else p.fullmatch)(text) for p in possible]
    found = min(filter(None, tried), key=re.Match.start, default=None)
    if found is None:
        return None
    groups = {name: value for name, value in found.groupdict().items() if value}
    zone = groups.get("zone")
    return TimeLayout(
        parts=tuple((name, *found.span(name)) for name in groups if groups[name][0] == "0"),
        month=_MONTHS.index(groups["month_name"]) + 1 if "month_name" in groups else None,
        half=groups.get("half"),
        zone_hours=_ZONE_HOURS.get(zone or ""),
        sign={"+": 1, "-": -1}.get(groups.get("sign", ""), 0),
        local_zone=None if "sign" in groups or zone in _ZONE_HOURS else zone,
        needs_order="dash" in groups,
    )
