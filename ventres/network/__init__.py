"""From resistances and fans to the airflow everywhere."""
