-- One row for each set of columns that tell a condition's counts apart, and each of its strata.
SELECT DISTINCT stratified_by{% for column in columns %}, {{ column | name }}{% endfor %}

FROM {{ snapshot.counts }}
WHERE condition = {{ condition }}
    AND stratified_by IS NOT NULL
