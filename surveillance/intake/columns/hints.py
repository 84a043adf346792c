"""What a header's words hint at. A hint is enough to ask or to warn, where a synonym is enough to read."""

import re
from dataclasses import dataclass

from surveillance.intake.columns.synonyms import squashed, words_of

# From the largest to the smallest. The first line does not say how large.
_AREAS = (
    "area|geography|geo|jurisdiction|territory",
    "country|nation|pais|pays",
    "region|regiao|ccaa|bundesland",
    "state|province|provincia|entidad|uf|oblast|canton|prefecture|governorate|adm(?:in)?1",
    "departamento|departement",
    "county|district|distrito|(?:land)?kreis|adm(?:in)?2",
    "municipality|municipio|municip|mun|commune|comuna|city|ciudad|town|borough|localidade?|locality|adm(?:in)?3",
)
_FORMS = "name|nm|code|cd|id|iso[23]?|fips|nombre|nome|nom|codigo|cod|sg|abbr|desc|label|health"
_ROLES = "res|resi|residence|residencia|home|patient|ocurrencia|not|notif|notificacion|notification|reporting|report"

_START = "start|started|begin|beginning|entry|from|first|inicio|ini|desde|debut|beginn"
_END = "end|ended|ending|stop|stopped|exit|to|until|last|fin|final|fim|hasta|ende"
_HINTS = {
    "condition": r"disease|condition|pathogen|diagnos\w+|topic|indicator|organism|evento?|enfermedad|label|virus",
    "onset_date": r"\w*onset\w*|sympt\w*|sintoma\w*|ini_sin|sin_pri|erkrankungsbeginn",
    "birth_date": r"\w*birth\w*|dob|born|nac\w*|nasc\w*|geburt\w*",
    "observed": r"cases?|casos?|counts?|cantidad|anzahl|\w*faelle|fallzahl|number|total|value|valor|inc|n",
    "person_id": r"person|patient|subject|participant|persona|paciente|pid|id|nhs|mrn",
    "exposure": r"exposure|drug|treatment|medic\w+|vaccine|factor",
    "population": r"pop\w*|poblacion|residents|inhabitants|einwohner|value",
    "start": _START + r"|enrol\w*|joined|admi\w+",
    "end": (
        _END + r"|left|censor\w*|death|died|dod|discharge\w*|recover\w*|resol\w+|salida|baja|alta|muerte|defuncion"
        r"|saida|termino|obito|sortie|deces|austritt\w*|entlass\w+|sterbe\w+|todes\w+|ende?datum|\w+(ungs|studien)ende"
    ),
}


@dataclass(frozen=True)
class AreaHint:
    level: int  # higher for smaller areas; 0 where the header does not say
    role: str  # such as "residence" or "notification", or ""


def hints_at(header: str, meaning: str) -> bool:
    """`meaning` is a field, or the "start" or "end" of a span."""
    if meaning == "area":
        return area_hint(header) is not None
    words = "_".join(words_of(header))
    return meaning in _HINTS and bool(re.search(rf"(^|_)({_HINTS[meaning]})(_|$)", words))


def area_hint(header: str) -> AreaHint | None:
    """Only where each other word is known to go with an area: not "country of birth", nor "region type"."""
    around = rf"(?:{_FORMS})?({_ROLES})?(?:{_FORMS})?"
    for level, names in enumerate(_AREAS):
        found = re.fullmatch(rf"{around}(?:{names}){around}", squashed(header))
        if found:
            return AreaHint(level, found[1] or found[2] or "")
    return None


def is_end_of(header: str, start_header: str) -> bool:
    """Whether they differ in one word, as "cover start date" and "cover end date" do."""
    words, start_words = words_of(header), words_of(start_header)
    if len(words) != len(start_words):
        return False
    differences = [pair for pair in zip(start_words, words, strict=True) if pair[0] != pair[1]]
    if len(differences) != 1:
        return False
    ((start, end),) = differences
    return bool(re.fullmatch(_START, start) and re.fullmatch(_END, end))
