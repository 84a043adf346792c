-- One row for each condition that has records, with the periods that they come in.
WITH recorded AS (
    SELECT DISTINCT condition, 'day' AS period FROM known_episodes
    {% if not episodes_only %}
    UNION
    SELECT DISTINCT condition, 'day' FROM known_cases
    UNION
    SELECT DISTINCT condition, period FROM known_counts
    {% endif %}
)

SELECT condition, list(period ORDER BY period) AS periods FROM recorded GROUP BY condition ORDER BY condition
