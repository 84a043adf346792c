-- One row for each person: from their first entry to their last exit, with the gaps that no period covers.
-- Any other column has the value of the earliest period that gives one.
{% set exit = ("follow_up_end" if "follow_up_end" in columns else "NULL::DATE") | sql %}
WITH periods AS (
    SELECT *,
        coalesce({{ exit }}, DATE 'infinity') AS _exit,
        max(_exit) OVER (
            PARTITION BY person_id ORDER BY follow_up_start, _entry ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) AS _latest_exit
    FROM {{ entries }}
)

SELECT min(_entry) AS _entry, person_id,
    min(follow_up_start) AS follow_up_start,
    nullif(max(_exit), DATE 'infinity') AS follow_up_end,
    list_sort(
        list({left_on: _latest_exit, returned_on: follow_up_start}) FILTER (follow_up_start > _latest_exit)
    ) AS follow_up_gaps,
{% for column in columns if column not in ("person_id", "follow_up_start", "follow_up_end") %}
    arg_min({{ column | name }}, (follow_up_start - DATE '1800-01-01')::BIGINT * {{ 2 ** 40 }} + _entry) AS {{ column | name }},
{% endfor %}
FROM periods
GROUP BY person_id
