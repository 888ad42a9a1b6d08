"""Words for users: catalogues, languages, and numbers and dates as they are written and typed."""
