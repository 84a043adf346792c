-- One row for each spell that the study counts. Rates take exposure day by day, and risks on a spell's first day.
CREATE TEMP TABLE study_spells AS
WITH spells AS (
    SELECT
        person_id AS person,
        episode_order,
        min(risk_start) AS risk_start,
        CAST(sum(days) AS INTEGER) AS days,
        CAST(sum(if(exposed, days, 0)) AS INTEGER) AS exposed_days,
        bool_or(event) AS event,
        bool_or(event AND exposed) AS exposed_event,
        arg_min(exposed, risk_start) AS starts_exposed
    FROM exposure_time
    {% if study.max_order is not none %}
    WHERE episode_order <= {{ study.max_order }}
    {% endif %}
    GROUP BY person_id, episode_order
)

SELECT spells.*, stratum, if(event, date_diff('day', start_date, end_date), NULL) AS episode_length
FROM spells
JOIN study_persons USING (person)
LEFT JOIN study_episodes USING (person, episode_order);
