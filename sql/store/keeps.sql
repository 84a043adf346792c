{# An expression: whether a row is kept. A blank never matches, so it fails a `where` and survives an `unless`. #}
(
    true
    {% for met in where %}
    AND coalesce({{ met }}, {{ blank_meets_where }})
    {% endfor %}
    {% for met in unless %}
    AND NOT coalesce({{ met }}, false)
    {% endfor %}
)
