"""The default method: a ranker over candidates from UNLOL, labelled data, tables and rules."""
