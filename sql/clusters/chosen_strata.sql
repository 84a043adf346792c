-- One row for each of a condition's counts, changed so that a period's rows add up to the chosen strata alone.
-- The other strata count 0. A figure that is not divided by these columns is "at least 0", which is unknown.
WITH judged AS (
    SELECT *,
        coalesce(list_has_all(string_split(stratified_by, ','), {{ columns }}), false) AS _is_divided,
        {{ keeps }} AS _is_chosen
    FROM {{ snapshot.counts }}
    WHERE condition = {{ condition }}
)

SELECT * EXCLUDE (_is_divided, _is_chosen) REPLACE (
    CASE WHEN NOT _is_divided THEN NULL WHEN _is_chosen THEN observed ELSE 0 END AS observed,
    CASE WHEN NOT _is_divided THEN NULL WHEN _is_chosen THEN expected ELSE 0 END AS expected,
    CASE WHEN NOT _is_divided THEN 0 WHEN _is_chosen THEN at_least END AS at_least,
    CASE WHEN _is_divided AND _is_chosen THEN at_most END AS at_most,
    -- A supplied total no longer stands for a stratum that is blank.
    false AS is_remainder
)
FROM judged
