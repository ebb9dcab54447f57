"""What every floor uses: errors, files, text and progress."""
