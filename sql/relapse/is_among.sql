{# An expression: whether a person's value in a column is one of these, where a blank is "unknown". #}
list_contains(CAST({{ values }} AS VARCHAR[]), coalesce(CAST({{ column | name }} AS VARCHAR), 'unknown'))
