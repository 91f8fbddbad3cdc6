"""Read rules from the Rules sheet, TOML and settings."""
