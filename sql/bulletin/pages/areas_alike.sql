-- One row for each condition and area that a page is about, with the first area that is on just the same pages.
-- No page tells those apart, so their cases can be counted together.
SELECT condition, area,
    if(area IN ('all', 'unknown'), area, min(area) OVER same_pages) AS joint_area
FROM (SELECT DISTINCT page, condition, unnest(areas) AS area FROM {{ pages }})
GROUP BY condition, area
WINDOW same_pages AS (PARTITION BY list(page ORDER BY page), area IN ('all', 'unknown'))
