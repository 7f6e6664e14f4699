"""From results to tables, charts, the report page and the regression gate."""
