"""What the name of a column says about its role."""

import re
import unicodedata
from functools import lru_cache

from burrx_sym.data.reading.spelling import TIME_UNITS


def vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


FAILED = vocabulary("failed failure failures fail fails event events dead death deaths died broken")
SURVIVED = vocabulary(
    "censored censoring suspended suspension suspensions survived survivor survivors surviving "
    "unfailed alive runout runouts zensiert censure censurado"
)
STATUS = vocabulary("status delta δ observed uncensored ausfall ausgefallen statut estado 状态")
# Names under which 1 means a failure in some programs and a survivor in others.
TWO_WAY = vocabulary("cens censor cen state outcome result zustand etat")
CENSORING = re.compile(r"(?<!un)cens(?!us|e\b)|susp|surviv(?!al)|run-?out|zensi", re.I)
FLAG = vocabulary("indicator ind flag code type is has right or f s c unit")
COUNT = vocabulary("count counts multiplicity qty quantity freq frequency anzahl cantidad effectif")
NUMBER = vocabulary("n number num units nombre")
CUMULATIVE = vocabulary("cumulative cum cumul accumulated")
BEGUN = vocabulary(
    "start started begin service inservice install installed installation commissioned "
    "commissioning fitted deployed from birth born purchase purchased sale sold ship shipped "
    "delivery delivered manufacture manufactured built production inbetriebnahme einbau"
)
MONEY = vocabulary("cost costs price usd eur kosten")
REMARKS = vocabulary("note notes comment comments remark remarks description bemerkung")
WATCHED = vocabulary("inspected inspection entry entered observation monitoring watched")

_LIFE = vocabulary("life lives lifetime lifetimes lifespan ttf lebensdauer ausfallzeit")
_TIME = _LIFE | vocabulary(
    "time times t age duration survival distance mileage odometer strength runtime futime tbf "
    "kilocycles megacycles zeit dauer laufzeit stunden temps duree heures tiempo tempo horas tijd "
    "时间 時間 寿命"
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

_TRUNCATED = vocabulary("truncation truncated trunc trun truntime")
_CAUSE = vocabulary("mode modes cause causes mechanism reason defect fault")
_EQUIPMENT = vocabulary(
    "id unit serial sn system sys machine engine vehicle asset equipment device subject patient "
    "truck car bus aircraft plane pump compressor turbine motor generator tag vin"
)
# What describes a unit, and so can neither count units nor tell whether or when they failed.
_ASIDE = (
    _INDEX
    | _EQUIPMENT
    | REMARKS
    | _STRESS
    | vocabulary(
        "name label code part operator technician inspector customer "
        "supplier vendor manufacturer make brand model design version material batch lot group grp "
        "plant site location region country city line rig station position shift lab colour color "
        "size sex gender race treatment trt rx arm order tester engineer owner product component "
        "subsystem fleet source ref reference ticket"
    )
)
_BOUNDING = vocabulary("from since start begin to until end last first lower upper limit")
_REPAIR = vocabulary("downtime repair ttr labour labor")
_AMOUNT = COUNT | NUMBER | vocabulary("no nr items total new pieces parts")
# A name counts units of the first kind for which it holds a key word, and otherwise only _AMOUNT.
_TALLIES = (
    ("at risk", vocabulary("risk atrisk nrisk entering exposed")),
    ("survived", vocabulary("survived survivors surviving alive remaining unfailed passed pass")),
    ("survived", vocabulary("working running operating still good ok")),
    ("withdrawn", SURVIVED | vocabulary("censor cens removed removal removals lost")),
    ("withdrawn", vocabulary("withdrawn withdrawal withdrawals")),
    ("failed", FAILED | vocabulary("cracked defective defectives failing")),
    ("tested", vocabulary("inspected tested examined checked trials sampled")),
)

# A name has the first role for which it holds a key word, and otherwise only companions.
_RULES = (
    ("inspected", vocabulary("inspected inspection readout"), {"last", "previous"}),
    ("entry", _TRUNCATED | {"entry", "enter", "entered", "tl"}, {"left", "delayed"}),
    ("cutoff", _TRUNCATED | {"cutoff", "tr"}, {"right"}),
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
    if found - timed - {"known", "seen"} in [{"last", x} for x in ("ok", "good", "working")]:
        return "inspected"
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
    if found & CUMULATIVE:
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


def tally(name: str) -> str | None:
    """Which units a column counts, if it holds counts. "all" could be those tested or at risk.

    >>> tally("No. of failures"), tally("n.risk"), tally("Removed"), tally("Not failed")
    ('failed', 'at risk', 'withdrawn', 'survived')
    """
    found = words(name) - _AMOUNT
    if "not" in found and found & FAILED and found <= FAILED | {"not"}:
        return "survived"
    if name.strip().casefold() == "risk":
        return None
    place = found in ({"test"}, {"service"}, {"field"}) and re.search(r"[ _.](on|in)[ _.]", name)
    if place or found in ({"population"}, {"sample", "size"}) or words(name) == {"total"}:
        return "all"
    return next((kind for kind, keys in _TALLIES if found and found <= keys), None)


def is_known(name: str) -> bool:
    return bool(role(name) or tally(name))


def lists_times(name: str) -> bool:
    """Whether a name such as "Failures" or "Suspension time (h)" could stand over times."""
    return words(name) <= FAILED | SURVIVED | _TIME | _UNITS | {"right", "data"}


def is_plain_time(name: str) -> bool:
    return bool(words(name) & (_LIFE | {"time", "times", "futime", "survival", "duration"}))


def is_cause(name: str) -> bool:
    """Whether a name is such as "Failure mode"."""
    found = words(name)
    telling = found & _CAUSE or (found & FAILED and "type" in found)
    return bool(telling) and found <= _CAUSE | FAILED | {"type", "code", "root", "removal", "for"}


def is_unit(name: str) -> bool:
    """Whether a name is that of a column that identifies units, such as "Engine no."."""
    found = words(name)
    return bool(found & _EQUIPMENT) and found <= _EQUIPMENT | {"no", "nr", "number", "num", "name"}


def is_aside(name: str) -> bool:
    """Whether a name is that of a label, a remark, a cost or another trait of a unit."""
    found = words(name)
    telling = FAILED | SURVIVED | STATUS | TWO_WAY | COUNT | _TIME | _UNITS | {"condition"}
    telling |= WATCHED | _BOUNDING
    if found & MONEY or found == {"age"} or (found & _REPAIR and not found & _BOUNDING):
        return True
    if "size" in found and found & {"group", "grp", "batch", "lot", "sample"}:
        return False
    return bool(found & _ASIDE) and not found & telling and found != {"code"}


def has_other_unit(name: str, time: str) -> bool:
    """Whether two names state different units, as "Cycles" and "Load (kN)" do beside "Hours"."""
    first, second = (
        {x.strip().casefold() for x in re.findall(r"[(\[](.*?)[)\]]", each)} or words(each) & _UNITS
        for each in (name, time)
    )
    return bool(first) and first != second and (bool(second) or not first <= _UNITS)
