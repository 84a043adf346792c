-- One row: how many signals a monitor gave, and a digest that any change in them would alter, whatever their order.
SELECT
    count(*) AS signals,
    hex(coalesce(bit_xor(md5_number(CAST(
        (condition, area, method, period_start, observed, expected, statistic, threshold, p_value, level) AS VARCHAR
    ))), 0)) AS checksum
FROM {{ signals }}
WHERE monitor = {{ monitor }}
