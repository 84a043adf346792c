-- One row for each person, with no follow-up after their death. One who died in a gap was last seen at its start.
{% set exit = ("follow_up_end" if "follow_up_end" in columns else "NULL::DATE") | sql %}
{% set has_gaps = "follow_up_gaps" in columns %}
WITH deaths AS (
    SELECT *, TRY_CAST(death_date AS DATE) AS _died,
    {% if has_gaps %}
        list_filter(follow_up_gaps, lambda gap: gap.returned_on >= _died)[1].left_on AS _never_returned,
        list_filter(follow_up_gaps, lambda gap: gap.returned_on < _died OR _died IS NULL) AS _gaps,
    {% else %}
        NULL::DATE AS _never_returned,
    {% endif %}
        least({{ exit }}, _died, _never_returned) AS _exit
    FROM {{ entries }}
)

SELECT _entry,
    -- An older store may hold the column as text.
    CAST(death_date AS {{ death_type | sql }}) AS death_date,
    if(_exit < follow_up_start, follow_up_start, _exit) AS follow_up_end,
{% if has_gaps %}
    if(len(_gaps) > 0, _gaps, NULL) AS follow_up_gaps,
{% endif %}
{% for column in columns if column not in ("death_date", "follow_up_end", "follow_up_gaps") %}
    {{ column | name }},
{% endfor %}
FROM deaths
