"""What the name of a column says about its role."""

import re
import unicodedata
from functools import lru_cache

from burrx_sym.data.reading.spelling import TIME_UNITS


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


FAILED = vocabulary("failed failure failures fail fails event events dead death died broken")
SURVIVED = vocabulary(
    "censored censoring suspended suspension suspensions survived survivor survivors surviving "
    "unfailed alive runout runouts zensiert censure censurado"
)
STATUS = vocabulary("status delta δ observed uncensored ausfall ausgefallen statut estado")
# Names under which 1 means a failure in some programs and a survivor in others.
TWO_WAY = vocabulary("cens censor cen state outcome result zustand etat")
FLAG = vocabulary("indicator ind flag code type is has right or f s c unit")
COUNT = vocabulary("count counts multiplicity qty quantity freq frequency anzahl cantidad effectif")
NUMBER = vocabulary("n number num units nombre")

_LIFE = vocabulary("life lives lifetime lifetimes lifespan ttf lebensdauer ausfallzeit")
_TIME = _LIFE | vocabulary(
    "time times t age duration survival distance mileage odometer strength runtime futime tbf "
    "kilocycles megacycles zeit dauer laufzeit stunden temps duree heures tiempo tempo horas tijd"
)
_UNITS = vocabulary(TIME_UNITS) - {"s", "d", "y", "min", "rev"}
_CALENDAR = vocabulary("day week month year")
_OF_TIME = FAILED | vocabulary(
    "operating operation running run service test total elapsed observed use usage state end "
    "exit stop number count n million millions thousand thousands before until cumulative"
)
_BOUND = vocabulary("bound limit interval endpoint censoring")
_STRESS = vocabulary(
    "stress temp temperature temperatur temperatura celsius kelvin degc voltage volt volts kv "
    "spannung load pressure"
)
_OF_STRESS = vocabulary("test level applied c k f v deg degrees mm mpa oven chamber ambient")
_STRESS_UNIT = re.compile(r"[°º] ?[cfk]|[(\[] ?(k|c|k?v) ?[)\]]", re.I)
_INDEX = vocabulary("id index unnamed no nr obs row rownames unit serial item sample specimen rank")
_FILLER = vocabulary("to of in at the on")

# A name has the first role for which it holds a key word, and otherwise only companions.
_RULES = (
    ("inspected", vocabulary("inspected inspection"), {"last", "previous"}),
    ("entry", vocabulary("entry enter truncation truncated trunc tl"), {"left"}),
    ("lower", vocabulary("lower left lo low lb l xl from"), _BOUND),
    ("upper", vocabulary("upper right hi high ub r u xr to"), _BOUND),
    ("start", vocabulary("start begin tstart"), _BOUND),
)


@lru_cache(maxsize=4096)
def words(name: str) -> frozenset[str]:
    """The words of a name, without letter case, accents or a unit in brackets."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    plain = re.sub(r"[(\[].*[)\]]", " ", plain).strip() or plain
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", plain)
    found = frozenset(re.findall(r"[^\W\d_]+", spaced.casefold()))
    return found - _FILLER or found


def role(name: str) -> str | None:
    """The role that a name states.

    Beside the roles that are options: `inspected` (the last inspection passed), `start` and `end`
    (bounds, or entry and exit), `index`, and `time?` for a name such as "Tire age".

    >>> role("Time to failure (h)"), role("Years Lower"), role("State F/S"), role("Plant")
    ('time', 'lower', 'status', None)
    """
    if _STRESS_UNIT.search(name) and words(name) <= _STRESS | _OF_STRESS | {"t", "u"}:
        return "stress"
    found = words(name)
    timed = found & (_TIME | _UNITS)
    for result, keys, companions in _RULES:
        if found & keys and found - timed <= keys | companions:
            return result
    if found & {"end", "stop", "tstop"} and found - timed <= _BOUND | {"end", "stop", "tstop"}:
        return "end"
    if found == {"survival", "status"}:
        return "status"
    if timed:
        plain = found - timed <= _OF_TIME and not found <= _CALENDAR
        return "time" if plain or found & _LIFE or found & FAILED else "time?"
    if found & {"cumulative", "cum", "cumul", "accumulated"}:
        others = found - FAILED - COUNT - NUMBER - {"faults", "defects", "errors", "bugs", "no"}
        return "cumulative" if len(others) == 1 and "%" not in name else None
    if found & (COUNT | NUMBER) and found <= COUNT | NUMBER | {"state", "items", "group", "no"}:
        return None if "hz" in name.lower() else "count"
    telling = FAILED | SURVIVED | STATUS | TWO_WAY
    if (found & telling and found <= telling | FLAG | {"not"}) or found == {"f", "s"}:
        return "status"
    if found & _STRESS and found <= _STRESS | _OF_STRESS:
        return "stress"
    return "index" if found & _INDEX and found <= _INDEX | NUMBER else None
