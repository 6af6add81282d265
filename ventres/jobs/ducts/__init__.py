"""The ducts job: leaky auxiliary ducts in, the airflow at the face out."""
