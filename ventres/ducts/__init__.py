"""Leaky auxiliary ducts: the airflow that reaches the face, and the fan's operating point."""
