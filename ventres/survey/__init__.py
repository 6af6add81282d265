"""Surveys: from field readings to resistances, with their closure and their blunders."""
