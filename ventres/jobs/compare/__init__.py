"""The compare job: two networks in, the change in each airflow out."""
