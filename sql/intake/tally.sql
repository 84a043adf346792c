SELECT
    (SELECT count(DISTINCT _entry) FROM intake_faults) AS bad,
    (SELECT count(DISTINCT _row) FROM intake_faults) AS bad_rows,
    (SELECT count(*) FROM intake_raw) AS all_rows,
    (SELECT count(*) FROM intake_repeats) AS repeats
