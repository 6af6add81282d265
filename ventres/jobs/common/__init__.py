"""What every job shares: reading its inputs, the settings, presets, the site and the fans."""
