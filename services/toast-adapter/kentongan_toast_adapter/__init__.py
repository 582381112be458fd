"""The service that checks forecasts, gauge readings, endings, retractions and anomalies, and passes them on."""
