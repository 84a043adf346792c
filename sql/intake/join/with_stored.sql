-- One row for each entry of a file that tells only a part of each person, with the rest as it is stored.
-- Someone whose follow-up has not come yet gets none: it ends on the day that it starts.
WITH completed AS (
    SELECT new.*, old.person_id IS NULL AS _is_new,
    {% for column in taken %}
        old.{{ column | name }},
    {% endfor %}
    FROM {{ entries }} AS new
    LEFT JOIN {{ stored }} AS old USING (person_id)
)

SELECT * EXCLUDE (_is_new)
{% if "follow_up_start" in taken %}
    {% set any_day = "coalesce(birth_date, TRY_CAST(death_date AS DATE), DATE '1900-01-02')" | sql %}
    REPLACE (
        if(_is_new, {{ any_day }}, follow_up_start) AS follow_up_start,
        if(_is_new, {{ any_day }}, follow_up_end) AS follow_up_end
    )
{% endif %}
FROM completed
