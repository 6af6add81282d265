"""The Windows download: a zip that is built on Linux, and tried under Wine."""
