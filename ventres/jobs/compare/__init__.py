"""The compare job: two networks or two surveys in, the change in each airflow out."""
