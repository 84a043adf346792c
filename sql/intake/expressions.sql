{# Expressions on a cell of text, for the files beside this one: {{ tidy(column | name) | sql }}. #}
{% set space = "[\\s\\p{Z}\\x{200B}\\x{FEFF}]" %}

{# Without outer spaces of any sort, and with accents composed; NULL if nothing is left.
   Most cells need nothing, and the first test spares them the regular expression. #}
{% macro tidy(column) %}
{% set cell = column | sql %}
CASE
    WHEN {{ cell }} >= '!' AND strlen({{ cell }}) = length({{ cell }})
        AND NOT (
            suffix({{ cell }}, ' ') OR suffix({{ cell }}, chr(9))
            OR suffix({{ cell }}, chr(10)) OR suffix({{ cell }}, chr(13))
        )
        THEN {{ cell }}
    ELSE nullif(nfc_normalize(regexp_replace({{ cell }}, {{ "^" ~ space ~ "+|" ~ space ~ "+$" }}, '', 'g')), '')
END
{% endmacro %}

{# Whether it holds nothing but spaces. #}
{% macro is_blank(column) %}
{% set cell = column | sql %}
({{ cell }} IS NULL OR (({{ cell }} < '!' OR {{ cell }} > '~') AND regexp_full_match({{ cell }}, {{ space ~ "*" }})))
{% endmacro %}

{# The cells that give a date, joined by chr(31). The time of day is cut off, so that there are few spellings. #}
{% macro date_spelling(parts) %}
{% for part in parts %}
CASE
    WHEN strlen({{ part | name }}) > 10
        THEN regexp_replace({{ part | name }}, '[T ,:]+([01]?\d|2[0-3]):[0-5]\d.*$|^(\d{5})[.,]\d+$', '\2')
    ELSE coalesce({{ part | name }}, '')
END
{% if not loop.last %} || chr(31) || {% endif %}
{% endfor %}
{% endmacro %}

{# The time that the site's clocks showed at a time with a zone: one that is written, or else its column's own. #}
{% macro local_time(column, own_zone, zone, has_a_zone) %}
{% set cell = column | name %}
{% if own_zone and own_zone[0] in "+-" %}
timezone({{ zone }}, TRY_CAST(TRY_CAST({{ cell }} AS TIMESTAMP)::VARCHAR || {{ own_zone }} AS TIMESTAMPTZ))
{% elif own_zone %}
timezone({{ zone }}, timezone({{ own_zone }}, TRY_CAST({{ cell }} AS TIMESTAMP)))
{% else %}
CASE WHEN regexp_matches({{ cell }}, {{ has_a_zone }}) AND regexp_matches({{ cell }}, '^\s*\d{4}-')
    -- DuckDB wants seconds, and no space before the zone.
    THEN timezone({{ zone }}, TRY_CAST(regexp_replace(
        regexp_replace(upper(trim({{ cell }})), ' ?(UTC|GMT)$| ?(?:UTC|GMT)? ?([+-][\d:]+)$', '\2'),
        '([T ]\d\d?:\d\d)([Z+-]|$)', '\1:00\2'
    ).regexp_replace('(:\d\d:\d\d(\.\d+)?)$', '\1Z') AS TIMESTAMPTZ))
END
{% endif %}
{% endmacro %}
