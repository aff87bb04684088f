"""What every layer needs: errors, language, the platform, and writing a file safely."""
