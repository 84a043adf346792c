"""The names under which each field is known in English and Spanish files, and some in other languages."""

import re
from functools import cache, lru_cache
from itertools import permutations

from surveillance.intake.kinds import Kind
from surveillance.settings.names import column_name

# Words may come in any order. Names after a bar are vaguer, and count only where no better one is found.
_SYNONYMS = {
    "condition": "disease, disease name, condition name, enfermedad, patologia, nombre evento"
    " | pathogen, diagnosis, illness, patogeno, diagnostico, padecimiento"
    " | organism, syndrome, event, evento, agente, microorganismo, sindrome",
    "onset_date": "onset, onset dt, symptom onset, symptom onset date, illness onset date, first symptoms date,"
    " fecha inicio sintomas, inicio sintomas, fecha sintomas, fecha primeros sintomas, fis"
    " | fecha inicio, event date, case date, fecha caso | date, fecha",
    "report_date": "reported, reported date, reported on, reporting date, report dt, notification date, notified,"
    " notified date, fecha notificacion, fecha declaracion, fecha reporte",
    "case_id": "case number, case no, case code, notification id, id caso, numero caso, codigo caso"
    " | record id, id, identificador",
    "person_id": "patient id, subject id, participant id, id paciente, id persona, codigo paciente",
    "area": "area code, area id, codigo area"
    " | district, region, county, state, province, municipality, zone, distrito, provincia, municipio, zona,"
    " departamento, comarca, comuna, comunidad autonoma, ccaa, district code, region code, county code, fips,"
    " codigo municipio, codigo provincia, area name, area salud | location, localidad",
    "x": "easting, x coord, x coordinate, coordenada x, utm x",
    "y": "northing, y coord, y coordinate, coordenada y, utm y",
    "longitude": "lon, lng, long, longitud",
    "latitude": "lat, latitud",
    "sex": "sexo | gender, genero",
    "age": "age years, age in years, edad, edad anos",
    "age_group": "age band, age class, age range, age category, age cat, agegrp, grupo edad, grupo etario, rango edad",
    "birth_date": "dob, born, birthday, fecha nacimiento, nacimiento",
    "death_date": "dod, died on, date died, death dt, deceased date, fecha defuncion, fecha muerte,"
    " fecha fallecimiento",
    "follow_up_start": "entry, entry date, enrolment date, enrollment date, enrolled, inicio seguimiento,"
    " fecha entrada, fecha inclusion | start, start date, inicio, fecha inicio",
    "follow_up_end": "exit, exit date, fin seguimiento, fecha salida | end, end date, fin, fecha fin",
    "start_date": "start, started, inicio, fecha inicio, episode start, exposure start"
    " | onset, onset date, from, desde | date, fecha",
    "end_date": "end, ended, stop, stop date, fin, fecha fin, fecha final, episode end, exposure end"
    " | recovery date, to, until, hasta",
    "exposure": "exposicion | treatment, drug, tratamiento, farmaco, factor",
    "period_start": "week start, week starting, week start date, week beginning, week commencing, month start,"
    " inicio periodo, inicio semana, fecha inicio semana"
    " | date, fecha, start date, fecha inicio | onset date, report date",
    "period_end": "week end, week ending, week ending date, week end date, fin periodo, fin semana",
    "observed": "observados, observado, casos observados, observed cases, obs"
    " | cases, casos, count, counts, case count, number cases, n cases, no cases, num cases, new cases, numero casos,"
    " n casos, no casos, num casos, casos nuevos, recuento | n, total cases, total casos, frequency, frecuencia",
    "expected": "esperados, esperado, casos esperados, expected cases",
    "period": "periodo, period unit, time unit",
    "population": "poblacion, pop, residents, inhabitants, habitantes",
    "rate": "tasa, reference rate, rate per 100000, rate per 100 000, rate per 100k, tasa por 100000"
    " | incidence, incidence rate, incidencia, tasa incidencia",
    "name": "nombre, area name, nombre area | label",
    "neighbour": "neighbor, vecino, vecina, area vecina, neighbour area, neighbor area, adjacent, colindante",
    "year": "epi year, iso year, mmwr year, ano epidemiologico | ano, anio, anno, anyo, yr",
    "month": "mes, month number",
    "day": "dia",
    "week": "epi week, iso week, mmwr week, epidemiological week, semana epidemiologica, semana epi"
    " | semana, week number, week no, numero semana, wk, year week, ano semana | se, sem",
    "four_week": "cuatrisemana, four weeks, four week period, 4 weeks, 4 week period, periodo epidemiologico",
}
_NAMES_OF_A_PERSON = " | patient, person, subject, paciente, persona, id"
_BY_KIND = {
    ("persons", "person_id"): _NAMES_OF_A_PERSON,
    ("episodes", "person_id"): _NAMES_OF_A_PERSON,
    ("exposures", "person_id"): _NAMES_OF_A_PERSON,
    ("areas", "area"): ", code, codigo, id",
}

# These count only for a field that the file would otherwise lack, so they never change how another file is read.
_RARER = {
    "condition": "krankheit, maladie, doenca, agravo, malattia, health topic | topic, erreger",
    "onset_date": "dt sin pri, ini sin, data inicio sintomas, data primeiros sintomas, erkrankungsbeginn,"
    " date debut symptomes, symptoms onset, symptoms onset date, symptom start date, onset symptoms date",
    "period_start": "time period, week date, semana inicio | time, datum, data, meldedatum, berichtsdatum, jour",
    "observed": "cantidad casos, anzahl faelle, anzahl fall, fallzahl, faelle, falle, nombre cas,"
    " reported cases, count cases",
    "area": "geography, geography name, geo name, geographic area, reporting area, ref area, jurisdiction"
    " | geography code, geo",
    "year": "jahr, meldejahr, annee",
    "month": "monat, mois, year month, ano mes, yyyymm",
    "week": "semanas epidemiologicas, epiweek number, kalenderwoche, meldewoche, kw, woche, semaine, yyyyww",
}
_VAGUE_FROM = 2

_UNITS = re.compile(r"[(\[](years|a[nñ]os|km|m|n|[dmay]{1,4}([-/.][dmay]{1,4}){2})[)\]]\s*$", re.IGNORECASE)
_SMALL_WORDS = {"of", "the", "de", "del", "la", "los"}
_DBASE_NAME_LENGTH = 10


@lru_cache(maxsize=4096)
def words_of(header: str) -> tuple[str, ...]:
    """Without case, accents, small words and a unit in brackets."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", _UNITS.sub("", header)).replace("%", " percent ")
    words = column_name(spaced).split("_")
    return tuple(word for word in words if word not in _SMALL_WORDS)


def squashed(header: str) -> str:
    return "".join(words_of(header))


@cache
def _ranks(kind: Kind, *, rarer: bool = False) -> dict[str, dict[str, float]]:
    """For each squashed name, the rank of each field that it may mean. A name that dBase cut ends in ~."""
    ranks: dict[str, dict[str, float]] = {}
    for field in kind.fields + kind.parts:
        synonyms = _SYNONYMS[field] + _BY_KIND.get((kind.name, field), "")
        tiers = [field.replace("_", " "), *synonyms.split("|")]
        if rarer:
            tiers = _RARER[field].split("|") if field in _RARER else []
        for rank, tier in enumerate(tiers):
            for words in map(str.split, tier.split(",")):
                for order in permutations(words):
                    ranks.setdefault("".join(order), {}).setdefault(field, rank)
                # dBase cuts names short: PERIOD_STA, CUATRISEMA.
                for joint in ("_", ""):
                    cut = joint.join(words)[:_DBASE_NAME_LENGTH]
                    ranks.setdefault(squashed(cut) + "~", {}).setdefault(field, rank + 0.5)
    return ranks


def fields_named(header: str, kind: Kind) -> dict[str, float]:
    """The fields that a header may name, each with a rank: 0 for its own name, and more for vaguer ones."""
    ranks, name = _ranks(kind), squashed(header)
    if name not in ranks and len(header) == _DBASE_NAME_LENGTH:
        name += "~"
    return ranks.get(name, {})


def fields_named_otherwise(header: str, kind: Kind) -> dict[str, float]:
    """As `fields_named`, by the rarer names."""
    return _ranks(kind, rarer=True).get(squashed(header), {})


def is_vague(header: str, field: str, kind: Kind) -> bool:
    """As "date" is, for an onset."""
    return fields_named(header, kind).get(field, 0) >= _VAGUE_FROM
