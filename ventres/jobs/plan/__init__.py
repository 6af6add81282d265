"""The plan job: the fan speeds and regulators that supply the required air most cheaply."""
