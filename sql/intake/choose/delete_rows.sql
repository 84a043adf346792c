-- Deletes the rows that are not kept. One with too few or too many cells cannot be tested, and stays to be reported.
DELETE FROM {{ raw }}
WHERE NOT {{ kept }}
{% if counts_cells %}
    AND c{{ width }}::INTEGER BETWEEN {{ named_width }} AND {{ width }}
{% endif %}
