{% set space = "[\\s\\p{Z}\\x{200B}\\x{FEFF}]" %}
-- Text without outer spaces of any sort, and with accents composed; NULL if nothing is left.
-- Most cells need nothing, and the first test spares them the regular expression.
CREATE OR REPLACE TEMP MACRO intake_tidy(cell) AS
CASE
    WHEN cell >= '!' AND strlen(cell) = length(cell)
        AND NOT (suffix(cell, ' ') OR suffix(cell, chr(9)) OR suffix(cell, chr(10)) OR suffix(cell, chr(13)))
        THEN cell
    ELSE nullif(nfc_normalize(regexp_replace(cell, {{ "^" ~ space ~ "+|" ~ space ~ "+$" }}, '', 'g')), '')
END;

CREATE OR REPLACE TEMP MACRO intake_blank(cell) AS
cell IS NULL OR ((cell < '!' OR cell > '~') AND regexp_full_match(cell, {{ space ~ "*" }}));

-- A date without its time of day, so that a column has few distinct spellings.
CREATE OR REPLACE TEMP MACRO intake_day(cell) AS
CASE
    WHEN strlen(cell) > 10 THEN regexp_replace(cell, '[T ,:]+([01]?\d|2[0-3]):[0-5]\d.*$|^(\d{5})[.,]\d+$', '\2')
    ELSE coalesce(cell, '')
END;

-- A number as it reads with a decimal point, and with a decimal comma; NULL where it cannot be one.
CREATE OR REPLACE TEMP MACRO intake_with_point(digits) AS
CASE WHEN regexp_full_match(digits, '[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?')
    THEN TRY_CAST(replace(digits, ',', '') AS DOUBLE)
    ELSE TRY_CAST(digits AS DOUBLE)
END;

CREATE OR REPLACE TEMP MACRO intake_with_comma(digits) AS
CASE WHEN regexp_full_match(digits, '[+-]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?([eE][+-]?\d+)?')
    THEN TRY_CAST(replace(replace(digits, '.', ''), ',', '.') AS DOUBLE)
END;

CREATE OR REPLACE TEMP TABLE intake_spellings (condition_key VARCHAR, condition VARCHAR)
