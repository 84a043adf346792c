"""Which mark is the decimal one in each column of numbers."""

from typing import Any, Literal

from surveillance.intake import missing
from surveillance.intake.refusal import RefusedError, quoted
from surveillance.store import Store

Mark = Literal["point", "comma"]

_UNDER_A_THOUSAND = ("longitude", "latitude", "age")
_WHOLE = ("observed", "year", "population")


def decimal_marks(
    store: Store, source: str, fields: list[str], separator: str | None, given: Mark | None
) -> tuple[dict[str, Mark | None], dict[str, str]]:
    """The mark by which to read each field's 1.234 or 1,234 (None if all are plain), and remarks for the report."""
    surveys = {
        field: store.rows(
            "intake/odd_numbers",
            field=field,
            missing=missing.IN_VALUES,
            # In a format with types, a number is a number.
            point_may_group=separator is not None and field not in _UNDER_A_THOUSAND,
        )[0]
        for field in fields
    }
    marks: dict[str, Mark | None] = {field: "point" if survey.spellings else None for field, survey in surveys.items()}
    remarks = {field: "decimal comma" for field, survey in surveys.items() if survey.proves_comma}
    doubted = [field for field, survey in surveys.items() if survey.doubtful is not None]
    plain = {field: store.rows("intake/plain_numbers", field=field)[0] for field in fields} if doubted else {}
    proofs: dict[str, set[Mark]] = {field: set() for field in plain}
    for field, proof in proofs.items():
        if surveys[field].proves_point or (plain[field].has_point and separator is not None):
            proof.add("point")
        if surveys[field].proves_comma:
            proof.add("comma")

    for field in doubted:
        survey, proof = surveys[field], proofs[field] or set().union(*proofs.values())
        mark = given or _settled(field, survey, proof, plain[field].has_unmarked, separator)
        if mark is None:
            summary = f"{field} has numbers that could be read with a decimal point or a decimal comma."
            advice = "Pass --decimal point or --decimal comma."
            digits = survey.doubtful.strip()
            raise RefusedError(
                source,
                f"{summary} {advice}",
                f"{source}, row {survey.doubtful_row}, {field}: {quoted(digits)} could be "
                f"{digits.replace(',', '').replace('.', '')} or about {digits[:-4]}.\n{advice}",
            )
        marks[field] = mark
        groups = survey.doubtful_points if mark == "comma" else survey.doubtful_commas
        remarks[field] = f"{'.' if mark == 'comma' else ','} between thousands" if groups else f"decimal {mark}"
    return marks, remarks


def _settled(field: str, survey: Any, proof: set[Mark], has_unmarked: bool, separator: str | None) -> Mark | None:
    if field in _UNDER_A_THOUSAND:
        return "comma"
    if proof:
        return next(iter(proof)) if len(proof) == 1 else None
    if survey.doubtful_commas and survey.doubtful_points:
        return None
    # 1.234 cases are 1234. But 12.000 may be 12, from a program that gives every number three decimals.
    if field in _WHOLE and (has_unmarked or not survey.whole_either_way):
        return "point" if survey.doubtful_commas else "comma"
    # Semicolons separate cells where the comma is the decimal mark.
    return "point" if survey.doubtful_points and separator != ";" and field not in _WHOLE else None
