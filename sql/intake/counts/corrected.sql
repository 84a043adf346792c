-- One row for each entry, with its corrected count.
SELECT entries.* REPLACE (
    {% if "cumulative_observed" in counts.columns %}
    cumulative_observed + coalesce(_shift, 0) AS cumulative_observed,
    {% endif %}
    coalesce(_count, observed) AS observed
)
FROM {{ counts.rows }} AS entries
LEFT JOIN {{ balances }} USING (_entry)
