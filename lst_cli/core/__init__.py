"""What every layer needs: errors, provenance, arrays, dates, formatting and safe writes. It knows nothing of funds."""
