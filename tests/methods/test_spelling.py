from surveillance.methods.spelling import is_slip, spelling_keys

SAME_KEY = [
    ("Río Alto", "RIO ALTO"),
    ("Río Alto", "RÃ\xado Alto"),
    ("Río Alto", "Alto, Río"),
    ("St. Mary's", "St Marys"),
    ("München", "Muenchen"),
    ("06037", "6037.0"),
    ("Ward 07", "ward-7"),
    ("COVID-19", "Covid19"),
    ("TB*", "TB"),
    ("Cólera", "Colera"),
]
SLIPS = [
    ("Measles", "Measels"),
    ("North Harbour", "North Harbor"),
    ("north", "nroth"),
    ("Salmonelosis", "Salmonellosis"),
    ("Campylobacteriosis", "Campylobacterosis"),
    ("Hand, Foot and Mouth Disease", "HFMD"),
]
DIFFERENT = [
    ("Hepatitis A", "Hepatitis E"),
    ("Influenza H1N2", "Influenza H2N1"),
    ("influenza", "parainfluenza"),
    ("typhoidal", "nontyphoidal"),
    ("Acute hepatitis C", "Acute hepatitis B"),
    ("Influenza A(H3N2)", "Influenza A(H1N1)"),
    ("Paratyphoid fever", "Typhoid fever"),
    ("Rh+", "Rh-"),
    ("Northampton", "Southampton"),
    ("Washington North", "Washington South"),
    ("060371", "060372"),
    ("1.1", "11"),
    ("K1A", "A1K"),
    ("काली", "कुली"),
]


def likeness(name, other):
    if spelling_keys(name) & spelling_keys(other):
        return "key"
    return "slip" if is_slip(name, other) and is_slip(other, name) else None


def test_spellings_of_one_name_are_told_from_different_names():
    expected = {**dict.fromkeys(SAME_KEY, "key"), **dict.fromkeys(SLIPS, "slip"), **dict.fromkeys(DIFFERENT)}
    assert {pair: likeness(*pair) for pair in expected} == expected
