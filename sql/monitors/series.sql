-- One row for each series of a monitor, with the columns of SERIES in monitors/verdicts.py.
WITH confirmed_lists AS (
    SELECT condition, area, list({period_start: period_start, value: 1::DOUBLE}) AS confirmed
    FROM {{ outbreaks }}
    GROUP BY condition, area
),

population_lists AS (
    {% if populations %}
    SELECT area, surveillance_on_timeline(list({period_start: period_start, value: population::DOUBLE})) AS population
    FROM (SELECT area, year, sum(population) AS population FROM {{ populations }} GROUP BY area, year)
    JOIN {{ periods }} USING (year)
    WHERE is_on_timeline
    GROUP BY area
    {% else %}
    SELECT NULL::VARCHAR AS area, NULL::DOUBLE[] AS population
    {% endif %}
)

SELECT condition, area,
    {% if only is none %}
    {{ judged_from }} AS judged_from,
    {% else %}
    if([condition, area] IN (SELECT unnest({{ only }}::VARCHAR[][])), {{ judged_from }}, NULL) AS judged_from,
    {% endif %}
    {% if lists_onsets %}
    days AS onsets,
    cases::DOUBLE[] AS cases_of_onsets,
    first_start AS covered_from,
    NULL::DOUBLE[] AS observed,
    NULL::DOUBLE[] AS supplied,
    NULL::DOUBLE[] AS areas_unknown,
    NULL::DOUBLE[] AS midpoints,
    {% else %}
    NULL::DATE[] AS onsets,
    NULL::DOUBLE[] AS cases_of_onsets,
    NULL::DATE AS covered_from,
    surveillance_on_timeline(observed) AS observed,
    surveillance_on_timeline(supplied) AS supplied,
    surveillance_on_timeline(areas_unknown) AS areas_unknown,
    surveillance_on_timeline(midpoints) AS midpoints,
    {% endif %}
    {% if shares %}
    share_reported,
    share_variance,
    {% else %}
    NULL::DOUBLE[] AS share_reported,
    NULL::DOUBLE[] AS share_variance,
    {% endif %}
    population,
    surveillance_on_timeline(confirmed) AS confirmed
FROM {{ lists }}
LEFT JOIN confirmed_lists USING (condition, area)
LEFT JOIN population_lists USING (area)
{% if shares %}
LEFT JOIN {{ shares }} USING (condition, area)
{% endif %}
