-- The periods of each confirmed outbreak. One in an area is also in the total, and one in the total is in every area.
SELECT DISTINCT each.condition, each.area, monitor_periods.period_start
FROM confirmed_outbreaks AS outbreak
JOIN monitor_periods ON period_end >= outbreak.first_day AND period_start <= outbreak.last_day AND complete
JOIN (SELECT DISTINCT condition, area FROM {{ series | name }}) AS each
    ON each.condition = outbreak.condition AND (each.area IN (outbreak.area, 'all') OR outbreak.area = 'all')
