CREATE OR REPLACE VIEW {{ view.name | name }} AS
{{ select | sql }}
;
COMMENT ON VIEW {{ view.name | name }} IS {{ view.comment }};
